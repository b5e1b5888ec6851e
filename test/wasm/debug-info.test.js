import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readModule } from '../../dist/wasm/binary/module.js';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { checkout, makeProject } from '../support/project.js';
import { moduleOf, name, sourceMap, withSection } from './encode.js';
import { answers, firedProbes, fixtures, markedLines } from './support.js';

const fixture = (file) => readFileSync(join(fixtures, file));
const SOURCES = { 'shapes.c': fixture('shapes.c'), 'clamp.h': fixture('clamp.h') };
const EXPECTED = {
  'shapes.c': {
    lines: markedLines(join(fixtures, 'shapes.c')),
    functions: { never_linked: false, area: true, unused: false, run: true },
  },
  'clamp.h': { lines: markedLines(join(fixtures, 'clamp.h')), functions: { clamp: true } },
};

function runShapes(source, options) {
  const { bytes, plan, warnings } = instrumentWasm(source, { root: fixtures, ...options });
  const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  assert.equal(instance.exports.run(0), 64);
  assert.throws(() => instance.exports.run(1), /divide by zero/);
  return { files: answers(plan, firedProbes(instance, plan)), plan, codes: warnings.map(({ code }) => code) };
}

for (const version of [4, 5]) {
  test(`DWARF ${version} gives the lines and functions that the source marks`, () => {
    const { files, codes } = runShapes(fixture(`shapes-dwarf${version}.wasm`));
    assert.deepEqual([files, codes], [EXPECTED, []]);
  });

  test(`DWARF ${version} of an optimised build counts inlined functions`, () => {
    const { files } = runShapes(fixture(`shapes-dwarf${version}-O2.wasm`));
    for (const [path, { lines, functions }] of Object.entries(EXPECTED)) {
      assert.deepEqual(files[path].functions, functions);
      for (const [line, ran] of Object.entries(files[path].lines))
        assert.equal(ran, lines[line], `${path}:${line}`);
    }
    assert.deepEqual([files['shapes.c'].lines[34], files['shapes.c'].lines[35]], [true, false]);
  });
}

test('bare line tables take the names of functions from the name section', () => {
  const { lines, functions } = runShapes(fixture('shapes-lines-only.wasm')).files['shapes.c'];
  assert.deepEqual(
    [lines, functions],
    [EXPECTED['shapes.c'].lines, { area: true, unused: false, run: true }],
  );
});

test('`measure` chooses the kind of item', () => {
  const of = (measure) => runShapes(fixture('shapes-dwarf4.wasm'), { measure }).files['shapes.c'];
  assert.deepEqual(of('functions'), { ...EXPECTED['shapes.c'], lines: {} });
  assert.equal(runShapes(fixture('shapes-dwarf4.wasm'), { measure: 'functions' }).plan.probes, 4);
  assert.deepEqual(of('statements'), { ...EXPECTED['shapes.c'], functions: {} });
});

test('a function of a file that is filtered out stays byte for byte', () => {
  const source = fixture('shapes-dwarf4.wasm');
  const bodies = (bytes) =>
    readModule(bytes, '').bodies.map(({ start, end }) => Buffer.from(bytes.subarray(start, end)));
  const { bytes, plan } = instrumentWasm(source, { root: fixtures, filter: (file) => !file.endsWith('.h') });
  assert.deepEqual(
    plan.files.map(({ path }) => path),
    ['shapes.c'],
  );
  const after = bodies(bytes);
  assert.equal(bodies(source).filter((body, at) => body.equals(after[at])).length, 1);
  assert.deepEqual(
    instrumentWasm(source, { root: fixtures, filter: (file) => file.endsWith('.wasm') }).plan.files,
    [],
  );
});

test('DWARF is read from the separate file that a module names', () => {
  const full = fixture('shapes-dwarf5.wasm');
  const { header } = readModule(full, '').sections.find((section) => section.name.startsWith('.debug_'));
  const stripped = withSection(
    full.subarray(0, header),
    'external_debug_info',
    name('https://cdn/app.debug.wasm'),
  );
  assert.deepEqual(
    runShapes(stripped, { root: makeProject({ ...SOURCES, 'app.debug.wasm': full }) }).files,
    EXPECTED,
  );
  assert.deepEqual(runShapes(stripped).codes, ['wasm-missing-debug-file', 'wasm-no-lines']);
});

test('sources are found above the module, with any line endings', () => {
  const crlf = { ...SOURCES, 'shapes.c': String(SOURCES['shapes.c']).replaceAll('\n', '\r\n') };
  const options = { root: makeProject(crlf), path: 'build/out/app.wasm' };
  const { files, codes } = runShapes(fixture('shapes-dwarf5.wasm'), options);
  assert.deepEqual([files, codes], [EXPECTED, []]);
});

test('a source that is missing or was edited is named, and its text is not shown', () => {
  for (const [files, code] of [
    [{ 'clamp.h': SOURCES['clamp.h'] }, 'wasm-missing-source'],
    [{ ...SOURCES, 'shapes.c': `\n${SOURCES['shapes.c']}` }, 'wasm-changed-source'],
  ]) {
    const { plan, codes } = runShapes(fixture('shapes-dwarf5.wasm'), { root: makeProject(files) });
    assert.deepEqual(codes, [code]);
    assert.match(plan.files.find(({ path }) => path.endsWith('shapes.c')).text, /^\n+$/);
  }
});

test('a module none of whose sources can be found says so', () => {
  const module = readFileSync(join(checkout, 'examples/wasm/roman.wasm'));
  const warningsOf = (options) => instrumentWasm(module, { root: makeProject(), ...options }).warnings;
  const [warning, ...others] = warningsOf();
  assert.deepEqual([warning.code, others], ['wasm-missing-source', []]);
  assert.match(warning.message, /such as roman\.c/);
  assert.deepEqual(warningsOf({ filter: () => false }), []);
});

// local.get 0, if, nop, end, nop
const branching = moduleOf([0x20, 0, 0x04, 0x40, 0x01, 0x0b, 0x01]);
const start = branching.length - 8;
const mapped = withSection(branching, 'sourceMappingURL', name('http://localhost:8080/app.wasm.map'));

function runMapped(source, map, options) {
  const root = makeProject({
    'out/app.wasm.map':
      map ??
      sourceMap(source, 'if (x)\n  y();\n', [
        [start, 1],
        [start + 4, 2],
      ]),
  });
  const { bytes, plan, warnings } = instrumentWasm(mapped, { root, path: 'out/app.wasm', ...options });
  const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  instance.exports.run(0);
  return { files: answers(plan, firedProbes(instance, plan)), plan, codes: warnings.map(({ code }) => code) };
}

test('a source map gives lines and their text, and a line does not leak into the block after it', () => {
  const { files, plan } = runMapped('../src/app.c');
  assert.deepEqual(files, { 'src/app.c': { lines: { 1: true, 2: false }, functions: { run: true } } });
  assert.equal(plan.files[0].text, 'if (x)\n  y();\n');
  assert.deepEqual(plan.files[0].statements[1].loc, [2, 2, 2, 6]);
});

test('a source map that is damaged or from another build is named, and the module is reported by block', () => {
  for (const map of ['{"version":3,"sour', sourceMap('app.c', '\n', [[start + 500, 1]])]) {
    const { files, codes } = runMapped('', map);
    assert.deepEqual(
      [Object.keys(files), codes],
      [['out/app.wasm'], ['wasm-missing-debug-file', 'wasm-no-lines']],
    );
  }
});

test('system libraries are covered only on request', () => {
  for (const path of [
    '/rustc/1a2b/library/core/src/fmt.rs',
    '../emsdk/upstream/x.c',
    '~lib/rt/itcms.ts',
    '/usr/include/x.h',
  ]) {
    const root = makeProject({ 'app.wasm.map': sourceMap(path, '\n', [[start, 1]]) });
    assert.equal(instrumentWasm(mapped, { root }).plan.probes, 0, path);
    assert.equal(instrumentWasm(mapped, { root, system: true }).plan.files.length, 1, path);
  }
  assert.equal(Object.keys(runMapped('/usr/src/app/main.c').files).length, 1);
});

test('a module without debug information is listed by function and block, with a hint', () => {
  const { plan, warnings } = instrumentWasm(branching, { path: 'app.wasm' });
  const blocks = [0, 4, 6].map((at) => `  block at 0x${(start + at).toString(16)}\n`);
  assert.equal(plan.files[0].text, `function 0: run\n${blocks.join('')}`);
  assert.match(warnings[0].message, /^app\.wasm has no debug information.*-g/);
});
