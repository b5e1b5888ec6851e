/** Runs the examples as the docs say to. The figures were counted in their sources. */
import assert from 'node:assert/strict';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { missedLines } from '../node/harness.js';
import { runCovered } from '../runtimes/harness.js';
import { installPackages } from '../support/packages.js';
import { checkout, makeProject, succeeded } from '../support/project.js';
import { readReport } from '../support/report.js';

/** `figures` say how many ran of how many, and `missed` names the lines that did not. */
const EXAMPLES = {
  shop: {
    command: ['node', '--test'],
    figures: { statements: '22/27', branches: '13/20', functions: '4/5' },
    missed: { 'src/cart.js': [18, 19], 'src/discounts.js': [6], 'src/shipping.js': [8, 9] },
  },
  mocha: {
    command: ['npm', 'test'],
    packages: ['mocha@11'],
    figures: { statements: '6/7', branches: '10/13', functions: '2/2' },
    missed: { 'src/calendar.js': [7] },
  },
  bun: {
    command: ['bun', 'test'],
    figures: { statements: '10/11', branches: '5/6', functions: '2/2' },
    missed: { 'src/links.ts': [12] },
  },
  deno: {
    command: ['deno', 'task', 'test'],
    figures: { statements: '9/10', branches: '4/7', functions: '4/4' },
    missed: { 'ranking.ts': [5], 'words.ts': [] },
  },
};

for (const [name, { command, packages, figures, missed }] of Object.entries(EXAMPLES)) {
  test(`examples/${name}: mincov ${command.join(' ')}`, () => {
    const root = makeProject();
    cpSync(join(checkout, 'examples', name), root, { recursive: true });
    if (packages) symlinkSync(join(installPackages(packages), 'node_modules'), join(root, 'node_modules'));
    const { stderr } = succeeded(runCovered(root, command, ['--reporter=json-summary']));
    assert.doesNotMatch(stderr, /^mincov:/m);

    const { total } = JSON.parse(readFileSync(join(root, 'coverage/coverage-summary.json'), 'utf8'));
    const found = Object.keys(figures).map((kind) => [kind, `${total[kind].covered}/${total[kind].total}`]);
    assert.deepEqual(Object.fromEntries(found), figures);
    const files = Object.entries(readReport(root)).map(([path, file]) => [path, missedLines(file)]);
    assert.deepEqual(Object.fromEntries(files), missed);
  });
}
