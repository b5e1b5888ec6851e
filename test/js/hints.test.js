import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { instrument } from '../../dist/index.js';
import { withIstanbul, withMincov } from './contenders.js';

const NEXT = '/* istanbul ignore next */';

const AS_ISTANBUL = [
  `${NEXT} a(); b();`,
  '// istanbul ignore next: a reason\nfunction f(x = 1) { a() } b();',
  '/* istanbul ignore nextly */ a();',
  '/* istanbul ignore if */ if (a) b(); else c();',
  '/* istanbul ignore else */ if (a) { b() } else if (c) d(); else e();',
  '/* istanbul ignore else */ if (a) b();',
  'if (a) b(); else /* istanbul ignore else */ if (c) d();',
  `if (a) b(); else ${NEXT} if (c) d(); e();`,
  `if (a) ${NEXT} { b() } ${NEXT} else c();`,
  `switch (a) { ${NEXT} case b ? 1 : 2: c(); default: d() }`,
  `x = a ? ${NEXT} b : c; y = a ? b : ${NEXT} (c ? d : e);`,
  `x = a || ${NEXT} f(() => 1) || ${NEXT} (b && c) || d;`,
  `x = ${NEXT} a || b; f(${NEXT} () => 1, ${NEXT} g(() => 2));`,
  `var a = 1, ${NEXT} b = () => 2, c = 3; ${NEXT} let d = 4;`,
  `function f(${NEXT} a = 1, { ${NEXT} b = 2, c: ${NEXT} d = 3 }) {}`,
  `x = { ${NEXT} m() { a() }, ${NEXT} p: () => 1, q: ${NEXT} function () {} };`,
  `class A { ${NEXT} m() { a() } ${NEXT} f = 1; g = 2 } ${NEXT} class B { m() {} }`,
  `function f() ${NEXT} { a() } try { b() } catch ${NEXT} { c() }`,
  `for (${NEXT} let i = 0; ; ) ${NEXT} a();`,
  `${NEXT} export const a = 1; ${NEXT} export default () => 2; export const b = 3;`,
];

for (const source of AS_ISTANBUL) {
  test(`as Istanbul: ${source.replaceAll(NEXT, '§').replace('\n', ' ')}`, () => {
    assert.deepEqual(withMincov(source).maps(), withIstanbul(source, { esModules: true }).maps());
  });
}

test('methods listed by name are left out, as in Istanbul', () => {
  const source =
    'class A { render() { a() } other() {} } x = function render() { b() }; function render() {}';
  const options = { ignoreClassMethods: ['render'] };
  assert.deepEqual(withMincov(source, options).maps(), withIstanbul(source, options).maps());
});

/** The names of the functions that the counted statements call. */
function counted(source, options) {
  const lines = source.split('\n');
  const { statements } = instrument(source, { path: 'a.js', ...options }).plan.files[0];
  return statements.map(({ loc }) => /^(\w)\(/.exec(lines[loc[0] - 1].slice(loc[1]))?.[1] ?? '').join('');
}

const BY_LINE = {
  'a();\n/* c8 ignore next */\nb();\nc();': 'ac',
  'a();\n/* v8 ignore next 2 */\nb();\nc();\nd();': 'ad',
  'a(); /* c8 ignore next */\nb();': 'b',
  'a();\n// c8 ignore start\nb();\n/* c8 ignore stop */\nc();': 'ac',
  'a();\n/* istanbul ignore start -- @preserve */\nb();\n/* istanbul ignore stop */\nc();': 'ac',
  'a();\n/* node:coverage disable */\nb();\n/* node:coverage enable */\nc();\n/* node:coverage ignore next */\nd();':
    'ac',
  'a();\n/* c8 ignore start */\nb();\nc();': 'a',
  'a("/* c8 ignore next */");\nb();': 'ab',
  // Istanbul loses a hint on a value that it wraps.
  [`const f = 1, g = ${NEXT} () => { a() };\nb();`]: 'b',
  [`${NEXT}\nexport function f(): void {\n  a();\n}\nb();`]: 'b',
  'b();\n/* istanbul ignore else */\nif (x) {\n  c();\n} else {\n  a();\n}': 'bc',
};

for (const [source, expected] of Object.entries(BY_LINE)) {
  test(`in the text, and through a compiler that drops comments: ${JSON.stringify(source)}`, () => {
    assert.equal(counted(source, { path: 'a.ts' }), expected);
    const { code, map } = transformSync(`type T = 1;\n${source}`, {
      loader: 'ts',
      sourcemap: true,
      sourcefile: 'a.ts',
      legalComments: 'none',
    });
    assert.equal(counted(code, { inputSourceMap: JSON.parse(map) }), expected);
  });
}

test('a file that a hint leaves out comes back untouched', () => {
  const source = 'a();\n/* istanbul ignore file */\n';
  const { code, plan } = instrument(source, { path: 'a.js' });
  assert.deepEqual([code, plan.files], [source, []]);
});

const V8 = '/* v8 ignore next */';

/** What counts when the hint means the next node, and when it means the next line. */
const BY_NODE = {
  [`${V8}\nexport function f(): void {\n  a();\n}\nb();`]: ['b', 'ab'],
  [`${V8}\nif (x) {\n  a();\n} else {\n  b();\n}\nc();`]: ['c', 'abc'],
  [`x = {\n  // c8 ignore next\n  p: () => {\n    a();\n  },\n  q() {\n    b();\n  },\n};`]: ['b', 'ab'],
  [`try {\n  a();\n}\n${V8}\ncatch {\n  b();\n}`]: ['a', 'ab'],
  [`x = y(\n  /* node:coverage ignore next */\n  (z(() => {\n    a();\n  })),\n  () => b(),\n);`]: [
    'b',
    'ab',
  ],
  [`${V8}\n@x\nexport class A {\n  m() {\n    a();\n  }\n}\nb();`]: ['b', 'ab'],
  [`${V8}\na(); b();\nc();`]: ['bc', 'c'],
  [`a(); ${V8}\nb();`]: ['a', 'b'],
  '/* v8 ignore next 2 */\na();\nb();\nc();': ['c', 'c'],
};

for (const [source, expected] of Object.entries(BY_NODE)) {
  test(`Vitest's meaning and c8's, also through a compiler: ${JSON.stringify(source)}`, () => {
    const { code, map } = transformSync(source, {
      loader: 'ts',
      sourcemap: true,
      sourcefile: 'a.ts',
      minifyWhitespace: true,
    });
    ['node', 'line'].forEach((ignoreNext, meaning) => {
      assert.equal(counted(source, { path: 'a.ts', ignoreNext }), expected[meaning]);
      assert.equal(counted(code, { inputSourceMap: JSON.parse(map), ignoreNext }), expected[meaning]);
    });
  });
}
