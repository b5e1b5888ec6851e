/** Jest 29 and Vitest 3. `check-versions.js` has more. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { snippet } from '../support/docs.js';
import * as jest from './jest.js';
import { makeRunnerProject, MINCOV, missedLines, readItems, run } from './project.js';
import { jest29, vitest3 } from './versions.js';
import * as vitest from './vitest.js';

test('Jest 29 gives the answers of its own coverage, configured and under the command', () => {
  const { packages, command } = jest29();
  const files = { 'jest.config.cjs': snippet('jest.md', 'jest.config.cjs') };
  const istanbul = jest.itemsOf(makeRunnerProject({ fixture: 'jest', packages }));
  assert.deepEqual(missedLines(istanbul['src/price.js']), [16]);
  const root = makeRunnerProject({ fixture: 'jest', files, packages });
  assert.deepEqual(jest.itemsOf(root), istanbul);

  run(root, [MINCOV, '--reporter=json', '--all', '--include=src/**', ...command]);
  assert.deepEqual(readItems(root), istanbul);
});

test('what Babel runs while it compiles draws no warning, and fails no threshold', () => {
  const { packages, command } = jest29();
  const files = {
    'package.json': '{ "babel": { "plugins": ["preval"] } }',
    'src/base.js': 'exports.base = 2;',
    'src/table.js': `// @preval\nmodule.exports = [1, 2].map((n) => n * require('./base').base);`,
    'src/sum.js': `const table = require('./table');\nexports.sum = table[1] + preval\`module.exports = 3\`;`,
    'sum.test.js': `test('sum', () => expect(require('./src/sum').sum).toBe(7));`,
  };
  const root = makeRunnerProject({ files, packages });
  assert.doesNotMatch(run(root, [MINCOV, '--reporter=json', '--100', ...command]), /mincov: .*\]$/m);
  assert.deepEqual(Object.keys(readItems(root)), ['src/sum.js', 'src/table.js']);
});

test('Vitest 3 gives the answers of its Istanbul provider, configured and under the command', () => {
  const { packages, command } = vitest3();
  const files = { 'vitest.config.js': snippet('vitest.md', 'vitest.config.js') };
  const root = makeRunnerProject({ fixture: 'vitest', files, packages });
  // That provider moves the columns of stack traces, which one test checks.
  const istanbul = vitest.itemsOf(root, ['--coverage.provider=istanbul', '--coverage.reportOnFailure'], {
    status: 1,
  });
  // It also does not know the hints around the last function.
  istanbul['src/price.ts'] = istanbul['src/price.ts'].filter((item) => !/ 3[1-4] /.test(item));
  assert.deepEqual(missedLines(istanbul['src/price.ts']), [27]);
  assert.deepEqual(missedLines(istanbul['src/untested.ts']), [1]);
  assert.deepEqual(vitest.itemsOf(root, []), istanbul);

  run(root, [MINCOV, '--reporter=json', '--all', '--include=src/**', ...command]);
  assert.deepEqual(readItems(root, { columns: false }), istanbul);
});
