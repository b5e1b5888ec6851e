/** What src/compiled does for every front end, on items made by hand. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { Items } from '../../dist/compiled/items.js';
import { layOutItems } from '../../dist/compiled/layout.js';
import { withoutTypeArguments } from '../../dist/compiled/names.js';
import { Outline } from '../../dist/compiled/outline.js';
import { planProgram } from '../../dist/compiled/plan.js';
import { makeProject } from '../support/project.js';

function layOut(text, addItems) {
  const root = makeProject({ 'a.c': text });
  const [items, warnings] = [new Items(), []];
  addItems(items, { file: join(root, 'a.c') });
  const options = { path: 'a.o', root, measure: 'all', frontEnd: 'native' };
  const layout = layOutItems(items, options, (warning) => warnings.push(warning));
  return { ...layout.files[0], layout, warnings };
}

/** Gives every line a statement and a branch. Returns for each line which are left: `b` both, `s`, or `-`. */
function leftOn(lines, ending) {
  const { statements, branches, warnings } = layOut(lines.join(ending), (items, source) => {
    items.function(source, 1, 'f').blocks.push(2);
    for (let line = 1; line <= lines.length; line++) {
      items.line(source, line).blocks.push(2);
      items.branch(source, { line, column: 1, type: 'if', armCount: 2 });
    }
  });
  const has = (kind, line) => kind.some(({ loc }) => loc[0] === line);
  const left = lines.map((_, at) => (has(branches, at + 1) ? 'b' : has(statements, at + 1) ? 's' : '-'));
  return [left.join(''), ...warnings.map(({ message }) => message.split(': ')[0])];
}

const MARKED = [
  [['x', 'x // LCOV_EXCL_LINE', 'x /* GCOVR_EXCL_LINE */', 'x // LCOV_EXCL_BR_LINE'], 'b--s'],
  [['x', '// LCOV_EXCL_START', 'x', 'x // LCOV_EXCL_STOP', 'x'], 'b--bb'],
  [['// GCOVR_EXCL_BR_START', '// GCOVR_EXCL_START', '// GCOVR_EXCL_STOP', '// GCOVR_EXCL_BR_STOP'], 's-sb'],
  [['x // LCOV_EXCL_EXCEPTION_BR_LINE', 'MY_LCOV_EXCL_LINE', 'ignore next'], 'bbb'],
  [['void f() { // GCOVR_EXCL_FUNCTION', 'x', '}', 'x'], '---b'],
  [['x', '// LCOV_EXCL_START', 'x'], 'b--', 'a.c:2'],
  [['x', 'x', '// LCOV_EXCL_BR_STOP'], 'bbb', 'a.c:3'],
  [
    ['x /* c8 ignore next */', 'x', '// v8 ignore next', 'x', '// c8 ignore next 2', 'x', 'x', 'x'],
    '-b-----b',
  ],
  [['x', '// c8 ignore start', 'x', '// c8 ignore stop', 'x'], 'b---b'],
  [['// istanbul ignore next', 'if (x) {', 'x;', '}', 'x;'], '----b'],
  [['x', '/* istanbul ignore file */', 'x'], '---'],
];

test('markers and hints leave out lines and branches, with any line ending', () => {
  for (const [lines, ...expected] of MARKED)
    for (const ending of ['\n', '\r\n']) assert.deepEqual(leftOn(lines, ending), expected, lines.join('\n'));
});

test('the instances of a template have one name', () => {
  const NAMES = {
    'largest<alloc::vec::Vec<u8>>': 'largest',
    'Map<int, Box<int>>::get<char>': 'Map::get',
    'call<fn(u8) -> u8>': 'call',
    'parse::<u32>': 'parse',
    '<Book as Display>::fmt': '<Book as Display>::fmt',
    'operator<<int>': 'operator<',
    'Set<int>::operator<<': 'Set::operator<<',
    'Set<int>::operator>': 'Set::operator>',
    'Set<int>::operator>>=': 'Set::operator>>=',
    'Set<int>::operator->': 'Set::operator->',
    'operator<=>': 'operator<=>',
  };
  assert.deepEqual(Object.keys(NAMES).map(withoutTypeArguments), Object.values(NAMES));
});

test('a function ends at its closing brace, or is not known to', () => {
  const FUNCTIONS = [
    ['f', 'int f(int a,\n  int b = {})\n{\n}\nint g() {\n}', 4],
    ['f', `void f() { // }\n  g("}", '}', '\\'', R"x(})")x"); /* }\n */ int n = 1'000;\n}\n}`, 4],
    ['f', `fn f<'a>(x: &'a [u8; 2]) -> &'a str\nwhere T: A {\n  r#""}"#\n}`, 4],
    ['f', 'void f() {\n#if A\n  if (a) {\n#else\n  if (b) {\n#endif\n  }\n}\nvoid g() {\n}', 8],
    ['f', 'void f() {\n#define OPEN \\\n  {\n}', 4],
    ['ns::P::P', 'P::P() : x{0},\n  y{0} {\n}', 3],
    ['operator()', 'sort(v, [&](int a) {\n  return a;\n});', 3],
    ['{closure#0}', 'v.map(|x| {\n  x\n});', 3],
    ['TestBody', 'TEST(Suite, Name) {\n}', 2],
    ['{closure#0}', 'v.map(|x| x + 1).all(|x| {\n});', undefined],
    ['f', 'if (x) {\n}', undefined],
    ['get_x', 'GETTER(x)\nint g() {\n}', undefined],
    ['P', 'P() = default;\nint g() {\n}', undefined],
    ['f', 'void f() {\n  (\n}', undefined],
  ];
  for (const [name, text, last] of FUNCTIONS)
    assert.equal(new Outline(text.split('\n')).lastLineOf(1, name), last, text);
  assert.equal(new Outline(['void f(', '  int a) {', '}']).lastLineOf(2, 'f'), 3);
});

test('a column in bytes becomes a span in UTF-16 units', () => {
  const { branches } = layOut('f("é😀") && g();', (items, source) =>
    items.branch(source, { line: 1, column: 13, type: 'binary-expr', armCount: 2 }),
  );
  assert.deepEqual(branches[0].loc, [1, 9, 1, 11]);
});

test('only the blocks that decide an item get probes', () => {
  // A diamond, whose arms hold no line of their own.
  const graph = { nodes: 6, from: [0, 2, 2, 3, 4, 5], to: [2, 3, 4, 5, 5, 1] };
  const { layout } = layOut('x ? a : b;\ny;', (items, source) => {
    items.line(source, 1).blocks.push(2, 3, 4);
    items.line(source, 2).blocks.push(5);
  });
  const probesFor = (placement) =>
    planProgram({ graph, content: '', key: 0 }, layout, { placement }).plan.probes;
  assert.deepEqual([probesFor('minimum'), probesFor('every')], [1, 4]);
});
