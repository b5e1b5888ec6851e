/** A long check: Storybook's test runner reports `globalCoverage`. Run it with `node --test`. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { installPackages } from '../support/packages.js';
import { checkout, makeProject, userEnvironment } from '../support/project.js';
import { executablePath, serve } from './browser.js';
import { answersOf, missedLines } from './support.js';

const PACKAGES = ['storybook@10', '@storybook/html-vite@10', '@storybook/test-runner@0.26', 'vite@8'];

test("Storybook's test runner reports it", async (t) => {
  const root = makeProject({
    'package.json': '{ "type": "module" }',
    'src/badge.js': `export function badge({ count }) {\n  if (count > 9)\n    return '<b>many</b>';\n  return '<b>few</b>';\n}`,
    'src/badge.stories.js': `import { badge } from './badge.js';
      export default { title: 'Badge', render: badge };
      export const Few = { args: { count: 1 } };`,
    '.storybook/main.js': `export default {
      stories: ['../src/*.stories.js'],
      framework: '@storybook/html-vite',
      core: { disableTelemetry: true },
    };`,
    'vite.config.js': `import mincov from '${join(checkout, 'dist/integrations/bundlers/vite.js')}';
      export default { plugins: [mincov({ globalCoverage: true })] };`,
    'test-runner-jest.config.js': `import { getJestConfig } from '@storybook/test-runner';
      const config = getJestConfig();
      config.testEnvironmentOptions['jest-playwright'].launchOptions = { executablePath: '${executablePath}' };
      config.testEnvironmentOptions['jest-playwright'].launchType = 'LAUNCH';
      export default config;`,
  });
  symlinkSync(join(installPackages(PACKAGES), 'node_modules'), join(root, 'node_modules'));
  const env = userEnvironment({ STORYBOOK_DISABLE_TELEMETRY: '1' });
  const run = (name, ...args) =>
    promisify(execFile)(join(root, 'node_modules/.bin', name), args, { cwd: root, env }).catch(
      ({ stdout, stderr }) => assert.fail(stdout + stderr),
    );
  await run('storybook', 'build', '--quiet');
  await run('test-storybook', '--coverage', '--url', await serve(t, join(root, 'storybook-static')));
  const coverage = JSON.parse(readFileSync(join(root, 'coverage/storybook/coverage-storybook.json'), 'utf8'));
  const answers = Object.entries(answersOf(coverage, root));
  assert.deepEqual(
    answers.map(([path, items]) => [path, missedLines(items)]),
    [['src/badge.js', [2, 3]]],
  );
});
