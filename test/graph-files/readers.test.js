import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { readGraphFile } from '../../dist/graph-files/graph-file.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/** Each function as "entry | edges | listed exits", by block name. */
async function outline(file, text, warn = assert.fail) {
  const graphs = await readGraphFile(text, file, warn);
  return Object.fromEntries(
    graphs.map(({ name, graph: { edges, entry = 0, exits = [] }, names }) => {
      const nameOf = (block) => names?.[block] ?? block;
      const jumps = edges.map((edge) => edge.map(nameOf).join('>'));
      return [
        name,
        [nameOf(entry), jumps.join(', '), exits.map(nameOf).join(', ')]
          .filter((part) => part !== '')
          .join(' | '),
      ];
    }),
  );
}

const READINGS = [
  ['g.json', '{"blocks":3,"edges":[[1,0],[1,2]],"entry":1,"exits":[1],"other":0}', { g: '1 | 1>0, 1>2 | 1' }],
  ['g.json', '[{"name":"f","blocks":1,"edges":[]},{"blocks":1,"edges":[]}]', { f: '0', 'g[1]': '0' }],
  [
    'g.json',
    '{"blocks":["b","a"],"edges":[["a","b"],[0,1]],"entry":"a","exits":["b"]}',
    { g: 'a | a>b, b>a | b' },
  ],
  ['g.json', '{"edges":[["__proto__","b"]]}', { g: '__proto__ | __proto__>b' }],
  ['g.json', '{"blocks":2,"edges":[["a","b"]]}', { g: 'a | a>b' }],
  ['g.dot', 'digraph { a -> {b c} -> d }', { g: 'a | a>b, a>c, b>d, c>d' }],
  ['g.gv', 'digraph f { b -> c; a -> b }', { f: 'a | b>c, a>b' }],
  ['g.dot', 'digraph { a -> b -> a; b -> c }', { g: 'a | a>b, b>a, b>c' }],
  ['g.dot', 'digraph { a -> Entry -> a; a [exit=true] }', { g: 'Entry | a>Entry, Entry>a | a' }],
  ['g.dot', 'digraph { a -> b; b [entry=true] }', { g: 'b | a>b' }],
  ['g.dot', 'strict digraph { a -> b; a -> b; a -> a }', { g: 'a | a>a, a>b' }],
  ['g.dot', 'digraph { a -> b; a -> b; edge [style=invis]; b -> a }', { g: 'a | a>b, a>b' }],
  ['g.dot', 'digraph { "x" + "}" -> é, 2 [label="two\nlines"] /* } */ }', { g: 'x} | x}>é, x}>2' }],
  ['g.dot', 'digraph { subgraph cluster_a { a [label=<<b>"}</b>>] } a:s -> b:p:n }', { g: 'a | a>b' }],
  ['g.dot', 'digraph { layout=unknown; "%7" -> "%next" }', { g: '%7 | %7>%next' }],
  ['g.txt', '// two\ndigraph f { a }\n# graphs\ndigraph g { a -> b };\n// end', { f: 'a', g: 'a | a>b' }],
  ['g.dot', fixture('abs.opt.dot'), { magnitude: '%1 | %1>%3, %1>%6, %3>%6' }],
  [
    'g.dot',
    fixture('abs.gcc.dot'),
    {
      magnitude: 'bb 2 | bb 2>bb 3, bb 2>bb 4, bb 3>bb 4, bb 4>bb 5 | bb 5',
      serve: 'bb 2 | bb 2>bb 3, bb 2>bb 4, bb 4>bb 4',
    },
  ],
  [
    'g.ll',
    fixture('terminators.ll'),
    {
      numbered: '%2 | %2>%4, %2>%3, %2>%3, %3>%4',
      'café "au" lait': '%a: b | %a: b>%; }, %a: b>%ret, %; }>%ret, %; }>%br',
      itanium: '%entry | %entry>%done, %entry>%pad',
      funclets:
        '%entry | %entry>%done, %entry>%cleanup, %cleanup>%dispatch, %dispatch>%handler, %handler>%done | %dispatch',
    },
  ],
  ['g', 'define void @f() { br label %1 ret void }', { f: '%0 | %0>%1' }],
];

for (const [file, text, expected] of READINGS) {
  test(`reads ${file}: ${text.split('\n')[0].slice(0, 70)}`, async () => {
    assert.deepEqual(await outline(file, text), expected);
    assert.deepEqual(await outline(file, text.replaceAll('\n', '\r\n').replaceAll('{\r', '{ \r')), expected);
  });
}

test('a guessed entry that leaves blocks dead gets a warning', async () => {
  const warnings = [];
  await outline('g.dot', 'digraph { a -> c; b -> c }', (warning) => warnings.push(warning));
  assert.deepEqual(
    warnings.map(({ code }) => code),
    ['guessed-entry'],
  );
  assert.match(warnings[0].message, /took a as the entry of g, which leaves b dead/);
});

const FAULTS = [
  ['g.json', '', /^g.json:1: the file is empty/],
  ['g.json', '{\n"blocks": 2,\n"edges": [[0, 1],]\n}', /^g.json:3: .*value expected/],
  ['g.json', '{\n"blocks": 2,\n"edges": [[0,\n', /^g.json:3: .*at the end of the file/],
  [
    'g.json',
    '{"blocks": 2, "edges": [\n[0, 1],\n[1, 2]\n]}',
    /^g.json:3: edges\[1\] is \[1,2\], but blocks are/,
  ],
  ['g.json', '[{"blocks":1,"edges":[]},\n{"name":"f","edges":[]}]', /^g.json:2: in f, blocks must be/],
  [
    'g.json',
    '{"blocks": ["a"],\n"edges": [["a", "b"]]}',
    /^g.json:2: edges\[0\] names "b", which is not a block/,
  ],
  ['g.json', '{"blocks": ["a",\n"a"], "edges": []}', /^g.json:2: blocks\[1\] repeats the name "a"/],
  ['g.json', '{"edges": [["a", "b"],\n["b", 0]]}', /^g.json:2: .*other blocks go by name/],
  ['g.json', '[]', /no graph/],
  ['g.json', '['.repeat(100_000), /not valid JSON/],
  ['g.dot', '// note\ndigraph {\n a -> ;\n}', /^g.dot:3: .*syntax error near ';'/],
  ['g.dot', 'digraph { a }\n\ndigraph {\n a -- b\n}', /^g.dot:4: .*syntax error/],
  ['g.dot', 'digraph {\n a -> b\n', /^g.dot:2: .*not closed/],
  ['g.dot', 'digraph {\n a -> "b\n}', /^g.dot:2: .*quoted string/],
  ['g.dot', 'digraph { a }\n}', /^g.dot:2: /],
  ['g.dot', '\ngraph { a -- b }', /^g.dot:2: control flow has a direction/],
  ['g.dot', `digraph { a${' -> a'.repeat(5000)} }`, /^g.dot:1: .*a statement this long/],
  ['g.dot', `digraph ${'{'.repeat(5000)}${'}'.repeat(5000)}`, /^g.dot:1: .*nested this deeply/],
  ['g.dot', 'digraph {}', /no graph with blocks/],
  ['g.ll', 'define void @f() {\n  br label %gone\n}', /^g.ll:2: f has no block %gone/],
  [
    'g.ll',
    'define void @f() {\na:\n  call void @g()\nb:\n  ret void\n}',
    /^g.ll:2: block %a of f does not end in/,
  ],
  [
    'g.ll',
    'define void @f() {\na:\n  br label %a\na:\n  ret void\n}',
    /^g.ll:4: block %a of f is defined twice/,
  ],
  ['g.ll', 'define void @f() {\n  br\n}', /^g.ll:2: .*br with no label/],
  ['g.ll', 'define void @f() {\n  jump label %0\n}', /^g.ll:2: this jump belongs to no known terminator/],
  ['g.ll', '\ndefine void @f() {\n  ret void\n', /^g.ll:2: the definition of f is not closed/],
  ['g.ll', 'declare void @f()', /defines no function/],
  ['g.c', 'int main() {}', /Cannot tell what g.c holds/],
];

for (const [file, text, message] of FAULTS) {
  test(`refuses ${file}: ${message.source}`, () =>
    assert.rejects(outline(file, text), { name: 'MincovError', message }));
}
