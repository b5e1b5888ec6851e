import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import libCoverage from 'istanbul-lib-coverage';
import libInstrument from 'istanbul-lib-instrument';
import libReport from 'istanbul-lib-report';
import { NeverRanReport } from '../../dist/report/output/never-ran.js';
import { makeProject } from '../support/project.js';

/** The reporter takes any Istanbul coverage, so Istanbul makes it here. */
function report(sources) {
  const root = makeProject(sources);
  const realm = {};
  for (const [path, source] of Object.entries(sources)) {
    runInNewContext(libInstrument.createInstrumenter().instrumentSync(source, join(root, path)), realm);
  }
  const context = libReport.createContext({
    dir: root,
    coverageMap: libCoverage.createCoverageMap(realm.__coverage__),
  });
  new NeverRanReport({ file: 'out.txt', projectRoot: root }).execute(context);
  return readFileSync(join(root, 'out.txt'), 'utf8');
}

test('functions that never ran are listed, largest first', () => {
  const text = report({
    'a.js':
      'function ran() {}\nran();\nfunction tiny() {}\nfunction wider() { return 1; }\nfunction two() {\n}',
    'lib/b.js': 'function big(\n  x,\n) {\n  return x;\n}',
  });
  assert.equal(
    text,
    [
      'Lines  Function  Location',
      '    5  big       lib/b.js:1:10',
      '    2  two       a.js:5:10',
      '    1  wider     a.js:4:10',
      '    1  tiny      a.js:3:10',
      '',
      '4 of 5 functions never ran.',
      '',
    ].join('\n'),
  );
});

test('arrows and methods take their names from the source', () => {
  const source = `
    const arrow = async (a) => a, other = function () {};
    globalThis.api = { key: () => 1, method() {}, async *stream() {}, get size() {} };
    class Shape { static field = () => 1; constructor() {} }
    api.late = () => 1;
    [].map(async (x) => x, api ? function* () {} : () => 1);`;
  const rows = report({ 'a.js': source }).match(/(?<=^ +1 +)\S+/gm);
  const named = 'api.late arrow constructor field key method other size stream'.split(' ');
  assert.deepEqual(rows.sort(), [...Array(3).fill('(anonymous)'), ...named]);
});

test('an empty list says which kind of empty it is', () => {
  assert.equal(report({ 'a.js': '(() => {})();' }), '0 of 1 function never ran.\n');
  assert.equal(report({ 'a.js': 'a = 1;' }), 'No function was measured.\n');
});

test('a name cannot drive the terminal', () => {
  assert.match(report({ 'a\x1b[2J\n.js': 'function f() {}' }), /a␛\[2J␊\.js:1:10/);
});
