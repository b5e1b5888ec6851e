/** What the instrumented text must keep: lines, comments, directives, exports and source maps. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import vm from 'node:vm';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { transformSync } from 'esbuild';
import { instrument } from '../../dist/index.js';
import { makeProject, runNode } from '../support/project.js';
import { withMincov } from './contenders.js';

const instrumentAll = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, instrument(text, { path }).code]));

test('a hashbang, directives and a source map comment stay where they must be', () => {
  const source = `#!/usr/bin/env node\n// @ts-nocheck\n'use client'\nimport a from 'a'\nexport async function act() {\n  "use server"\n  a()\n}\n//# sourceMappingURL=a.map\n`;
  const { code } = instrument(source, { path: 'page.js' });
  assert.match(code, /^#!\/usr\/bin\/env node\n\/\/ @ts-nocheck\n'use client';/);
  assert.match(code, /act\(\) \{\n {2}"use server";/);
  assert.match(code, /\n\/\/# sourceMappingURL=a\.map\n$/);
});

test('statements keep their columns, and pure annotations their calls', () => {
  const { code } = instrument('a();\n  b();\n  x = y ? /* @__PURE__ */ c() : /*#__PURE__*/d();\n', {
    path: 'a.js',
  });
  assert.match(code.split('\n')[1], /^ {2}b\(\);/);
  assert.match(code, /=0,\/\* @__PURE__ \*\/ c\(\).*=0,\/\*#__PURE__\*\/d\(\)/);
});

test('a byte-order mark, CRLF and non-ASCII text move no location', () => {
  const plain = 'f("ee"); if (a) {\n  g("xx", () => 1);\n}\n';
  const expected = withMincov(plain).maps();
  for (const source of [
    `\uFEFF${plain}`,
    plain.replaceAll('\n', '\r\n'),
    plain.replace('ee', 'é中').replace('xx', '😀'),
  ]) {
    assert.deepEqual(withMincov(source).maps(), expected);
  }
});

test('the output runs where code cannot be made from strings, and holds no plan', () => {
  const { code } = instrument('function secretName() { return 1 }\nsecretName()', { path: 'secret.js' });
  const context = vm.createContext({}, { codeGeneration: { strings: false } });
  assert.equal(vm.runInContext(code, context), 1);
  assert.equal(code.match(/secret/g).length, 2);
});

test('a script that declares nothing adds no global but the registry, and keeps its value', () => {
  const context = vm.createContext({});
  assert.equal(
    vm.runInContext(instrument('(function (x) { return x ? 1 : 2 })(0)', { path: 'umd.js' }).code, context),
    2,
  );
  assert.deepEqual(Object.keys(context), ['__mincov__']);
});

test("a script's declarations stay global", () => {
  for (const source of [
    'var shared = 1; f()',
    'if (f) { var shared = 1 } f()',
    '{ function shared() {} } f()',
    'eval("var shared = 1"); f()',
  ]) {
    const context = vm.createContext({ f() {} });
    vm.runInContext(instrument(source, { path: 'page.js' }).code, context);
    assert.ok(context.shared, source);
  }
});

test('a file with its own globalThis still registers', () => {
  const root = makeProject(
    instrumentAll({ 'own.cjs': 'var globalThis = {}; console.log(global.__mincov__.length)' }),
  );
  assert.equal(runNode(root, ['own.cjs']).stdout, '1\n');
});

test('a function that an import cycle calls is counted though its module never runs', () => {
  const files = instrumentAll({
    'main.mjs': 'import "./early.mjs"; function greet() { return 1 } export { greet }',
  });
  const early =
    'import { greet } from "./main.mjs"; greet(); console.log(__mincov__[0][1]().join()); process.exit()';
  assert.equal(runNode(makeProject({ ...files, 'early.mjs': early }), ['main.mjs']).stdout, 'true\n');
});

test("an ES module can still import the names that a compiler's CommonJS output re-exports", () => {
  const files = {
    'inner.cjs': 'exports.one = 1; exports.two = 2;',
    'more.cjs': 'exports.three = 3;',
    'outer.cjs': `var inner = require("./inner.cjs");
      Object.defineProperty(exports, "one", { enumerable: true, get: function () { return inner.one; } });
      Object.defineProperty(exports, "lazy", { enumerable: true, get: function () { return console.log("ran"); } });
      var _more = require("./more.cjs");
      Object.keys(_more).forEach(function (key) {
        if (key === "default" || key === "__esModule") return;
        exports[key] = _more[key];
      });`,
  };
  const main = {
    'main.mjs':
      'import * as all from "./outer.cjs"; console.log(Object.keys(all).sort().join(), all.one, all.three)',
  };
  const plain = runNode(makeProject({ ...files, ...main }), ['main.mjs']).stdout;
  assert.match(plain, /one,three 1 3/);
  assert.equal(runNode(makeProject({ ...instrumentAll(files), ...main }), ['main.mjs']).stdout, plain);
});

test('the source map leads back to the text, or through an input map to its source', () => {
  const typed = 'type A = 1;\n\nexport const f = (a: A) => (a ? first() : second());\n';
  const { code: compiled, map } = transformSync(typed, { loader: 'ts', sourcemap: true, sourcefile: 'f.ts' });
  const result = instrument(compiled, { path: 'src/f.js', inputSourceMap: JSON.parse(map) });
  const lookUp = (options) => {
    const { source, line, column } = originalPositionFor(new TraceMap(result.sourceMap(options)), {
      line: 1,
      column: result.code.indexOf('second'),
    });
    return [source, line, column];
  };
  assert.deepEqual(lookUp(), ['f.ts', 3, typed.split('\n')[2].indexOf('second')]);
  assert.deepEqual(lookUp({ compose: false }), ['f.js', 1, compiled.indexOf('second')]);
});

test('bad input is named with its place and cause', () => {
  assert.throws(() => instrument('ok();\n  let = = 1', { path: 'src/a.js' }), {
    code: 'parse-error',
    message: /^src\/a\.js:2:9: Unexpected token/,
  });
  assert.throws(() => instrument('', { path: 'a.js', exits: 'all' }), {
    code: 'bad-option',
    message: /anywhere, calls, explicit/,
  });
  assert.throws(() => instrument(Buffer.from(''), { path: 'a.js' }), { code: 'bad-option' });
});

test('each measure keeps its own items, and each milder model takes fewer probes', () => {
  const source = 'function f(a) { a.x = 1; a.y = a.z ? 1 : 2; g(); g(); return () => 3; }';
  const plan = (options) => instrument(source, { path: 'a.js', ...options }).plan;
  const counts = ({ files: [{ statements, functions, branches }] }) => [
    statements.length,
    functions.length,
    branches.length,
  ];
  assert.deepEqual(
    ['all', 'statements', 'functions'].map((measure) => counts(plan({ measure }))),
    [
      [6, 2, 1],
      [6, 0, 0],
      [0, 2, 0],
    ],
  );
  assert.deepEqual(
    ['anywhere', 'calls', 'explicit'].map((exits) => plan({ exits }).probes),
    [8, 5, 3],
  );
});
