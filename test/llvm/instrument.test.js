/** The rewriter on IR written by hand, so that no compiler is needed. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readModule } from '../../dist/llvm/read-module.js';
import { instrumentIr } from '../../dist/native/instrument/index.js';
import { findLoops } from '../../dist/native/instrument/loops.js';
import { makeProject } from '../support/project.js';

const root = makeProject({ 'a.c': 'void f(void) {\n  one();\n  two();\n  three();\n}\n' });

/** `@2` stands for the location of line 2, and `f` is the function that has debug information. */
function moduleOf(body, others = '', attributes = '') {
  const locations = [2, 3, 4].map((line) => `!1${line} = !DILocation(line: ${line}, column: 3, scope: !2)`);
  return `define void @f(i1 %c) ${attributes} !dbg !2 {
${body.replace(/ @(\d)/g, ', !dbg !1$1').replace(/^\s+/gm, '  ')}
}
declare void @unknown()
${others}
!0 = distinct !DICompileUnit(language: DW_LANG_C11, file: !1)
!1 = !DIFile(filename: "a.c", directory: "${root}")
!2 = distinct !DISubprogram(name: "f", scope: !1, file: !1, line: 1, unit: !0)
${locations.join('\n')}
`;
}

const instrument = (ir, options) => instrumentIr(ir, { root, path: 'a.c', ...options });

const LEAF = 'define internal void @leaf() {\n  ret void\n}';
const defining = (linkage, body) => `define ${linkage} void @g() {\n${body}\n  ret void\n}\n${LEAF}`;

const CALLEES = [
  [true, 'a chain of local functions', defining('internal', 'call void @leaf()')],
  [true, 'a function that cannot be interposed', defining('dso_local', '')],
  [true, 'an inline function of C++', defining('linkonce_odr', '')],
  [true, 'a promise', 'declare void @g() #0\nattributes #0 = { nounwind willreturn }'],
  [
    false,
    'a promise that allows throwing',
    'declare void @g() #0\nattributes #0 = { willreturn "nounwind" }',
  ],
  [false, 'a declaration', 'declare void @g()'],
  [false, 'a function that a shared library exports', defining('', '')],
  [false, 'a weak function', defining('weak dso_local', '')],
  [false, 'a caller of the unknown', defining('internal', 'call void @leaf()\ncall void @unknown()')],
  [false, 'a recursive function', defining('internal', 'call void @g()')],
  [false, 'a loop', defining('internal', 'br label %a\na:\nbr i1 undef, label %a, label %b\nb:')],
  [false, 'a trap', defining('internal', 'call void @llvm.trap()')],
  [false, 'a system call', defining('internal', 'call void asm sideeffect "syscall", ""()')],
  [
    false,
    'a function named like the logarithm',
    `declare void @log()\n${defining('internal', 'call void @log()')}`,
  ],
];

for (const [returns, title, others] of CALLEES) {
  test(`the line after a call to ${title} ${returns ? 'is inferred' : 'has a probe'}`, () => {
    const ir = moduleOf('call void @g() @2\ncall void @unknown() @3\nret void', others);
    assert.equal(instrument(ir).plan.probes, returns ? 1 : 2);
    assert.equal(instrument(ir, { exits: 'explicit' }).plan.probes, 1);
  });
}

test('callees are judged without recursion', () => {
  const link = (at) => `define internal void @g${at || ''}() {\n  call void @g${at + 1}()\n  ret void\n}`;
  const chain = Array.from({ length: 20_000 }, (_, at) => link(at)).join('\n');
  const others = `${chain}\n${LEAF.replace('leaf', 'g20000')}`;
  assert.equal(
    instrument(moduleOf('call void @g() @2\ncall void @unknown() @3\nret void', others)).plan.probes,
    1,
  );
});

test('a probe that starts new blocks leaves each phi one entry for each edge', () => {
  const body = `entry:
    call void @unknown() @2
    switch i1 %c, label %join [ i1 0, label %join ]
    join:
    %v = phi [1 x i8] [ [i8 1], %entry ], [ [i8 1], %entry ]
    call void @unknown() @3
    ret void`;
  const { ir } = instrument(moduleOf(body), { threads: true });
  assert.ok(ir.includes('phi [1 x i8] [ [i8 1], %mincov.0.done ], [ [i8 1], %mincov.0.done ]\n'));
  const { blocks } = readModule(ir).functions.get('f');
  const join = blocks.findIndex(({ name }) => name === 'join');
  assert.deepEqual(blocks.find(({ name }) => name === 'mincov.0.done').successors, [join, join]);
});

test('probes read before they store where threads may run them, or a loop that waits', () => {
  const reads = (...args) => instrument(...args).ir.includes('load atomic i8');
  const straight = 'call void @unknown() @2\nret void';
  const loop = (access) => `br label %test
    test:
    br i1 %c, label %for.body, label %end
    for.body:
    ${access} i8 0, ptr null @3
    br label %test
    end:
    ret void`;
  assert.equal(reads(moduleOf(straight)), false);
  assert.equal(reads(moduleOf(straight), { threads: true }), true);
  assert.equal(reads(moduleOf(straight, 'declare i32 @pthread_create()')), true);
  assert.equal(reads(moduleOf(loop('store'))), false);
  assert.equal(reads(moduleOf(loop('store atomic'))), true);
  assert.equal(reads(moduleOf(loop('store')), { stage: 'optimized' }), true);
});

const UNKNOWN = {
  'a new terminator': [moduleOf('leap label %a @2\na:\nret void'), /no known terminator/],
  'a missing location': [moduleOf('call void @unknown() @9\nret void'), /no metadata node !19/],
  'a funclet': [moduleOf('ret void @2\npad:\n%p = cleanuppad within none []\nunreachable'), /as Windows/],
  'a file cut short': [moduleOf('ret void @2').split('}')[0], /not closed/],
  'a scope within itself': [
    moduleOf('ret void @2').replace('DISubprogram(name: "f", scope: !1', 'DILexicalBlock(scope: !2'),
    /lies within itself/,
  ],
};

for (const [title, [ir, cause]] of Object.entries(UNKNOWN)) {
  test(`${title} leaves the IR as it is, with a warning`, () => {
    const result = instrument(ir);
    assert.deepEqual([result.ir, result.plan.files, result.plan.probes], [ir, [], 0]);
    assert.deepEqual(
      result.warnings.map(({ code }) => code),
      ['native-unknown-ir'],
    );
    assert.match(result.warnings[0].message, cause);
  });
}

test('a file that the filter leaves out, and a function that asks for no probes, stay as they are', () => {
  const body = 'call void @unknown() @2\nret void';
  for (const [ir, options] of [
    [moduleOf(body), { filter: () => false }],
    [moduleOf(body, '', 'noprofile')],
  ]) {
    const result = instrument(ir, options);
    assert.deepEqual([result.ir, result.plan.files, result.warnings], [ir, [], []]);
  }
});

test('every cycle of a random graph passes through the header of a loop', () => {
  let state = 1;
  const random = (below) => (state = (state * 48271) % 2147483647) % below;
  for (let round = 0; round < 500; round++) {
    const blocks = Array.from({ length: 9 }, () => ({
      successors: [1 + random(8), 1 + random(8)].slice(random(2)),
    }));
    const headers = new Set(findLoops(blocks).all.map(({ header }) => header));
    const walk = (block, path) => {
      if (path.includes(block)) assert.ok(path.slice(path.indexOf(block)).some((it) => headers.has(it)));
      else for (const next of blocks[block].successors) walk(next, [...path, block]);
    };
    walk(0, []);
  }
});

test('loops nest', () => {
  const blocks = [[1], [2, 5], [3, 4], [2], [1], []].map((successors) => ({ successors }));
  assert.deepEqual(
    findLoops(blocks).of.map((loop) => loop?.depth ?? 0),
    [0, 1, 2, 2, 1, 0],
  );
});
