import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { snippet } from '../support/docs.js';
import { installPackages } from '../support/packages.js';
import { itemsOf, JEST_PACKAGES, jestConfig } from './jest.js';
import { differences, makeRunnerProject, MINCOV, missedLines, readItems, run } from './project.js';
import { compareUnderJest } from './zod.js';

const packages = installPackages(JEST_PACKAGES);

const SETUPS = {
  'ts-jest': { own: { preset: 'ts-jest' }, documented: 'jest.config.cjs, with ts-jest' },
  '@swc/jest': {
    own: { transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] } },
    documented: 'jest.config.cjs, with SWC and its options',
  },
};

/** These compilers move or drop the comment of a hint, so Istanbul misses it. mincov reads the source. */
function withoutHinted(report) {
  return { ...report, 'src/title.ts': report['src/title.ts'].filter((item) => !/ 1[5-7]:/.test(item)) };
}

for (const [name, { own, documented }] of Object.entries(SETUPS)) {
  test(`${name} and jsdom give the answers of \`jest --coverage\`, as documented and under the command`, () => {
    const root = makeRunnerProject({ fixture: 'jest-typescript', files: jestConfig(own), packages });
    const istanbul = withoutHinted(itemsOf(root));
    assert.deepEqual(missedLines(istanbul['src/title.ts']), [9, 20]);

    run(root, [MINCOV, '--reporter=json', 'jest', '--cacheDirectory=node_modules/.cache/jest']);
    assert.deepEqual(withoutHinted(readItems(root)), { 'src/title.ts': istanbul['src/title.ts'] });

    writeFileSync(join(root, 'jest.config.cjs'), snippet('jest.md', documented));
    const mincov = itemsOf(root);
    assert.deepEqual(withoutHinted(mincov), istanbul);
    assert.ok(!missedLines(mincov['src/title.ts']).includes(16));
  });
}

test('Flow, which only Babel reads, is covered after Babel', () => {
  const files = {
    ...jestConfig({
      transform: {
        '\\.js$': ['mincov/jest', { transformer: ['babel-jest', { presets: ['@babel/preset-flow'] }] }],
      },
    }),
    'package.json': '{}',
    'src/size.js':
      '// @flow\ntype Text = ?string;\nexports.size = (text: Text): number => {\n  if (!text)\n    return 0;\n  return text.length;\n};',
    'size.test.js': `test('size', () => expect(require('./src/size').size('ab')).toBe(2));`,
  };
  assert.deepEqual(missedLines(itemsOf(makeRunnerProject({ files, packages }))['src/size.js']), [5]);
});

test("a part of zod's suite passes under babel-jest, with the answers of `jest --coverage`", () => {
  const [istanbul, mincov] = compareUnderJest('{object,transformer}');
  assert.equal(mincov.summary, istanbul.summary);
  assert.ok(Object.values(istanbul.items).flat().length > 2000);
  assert.deepEqual(differences(istanbul.items, mincov.items), []);
});
