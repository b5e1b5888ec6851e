import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { checkout, makeProject, userEnvironment } from '../support/project.js';
import { COMMONJS } from './harness.js';

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, env: userEnvironment(), encoding: 'utf8', stdio: 'pipe' });
}

function assertWorksFrom(spec) {
  const root = join(
    makeProject({ 'my café/package.json': '{}', 'my café/app.js': `${COMMONJS} console.log(pick(true));` }),
    'my café',
  );
  run(root, 'npm', 'install', '--prefer-offline', '--no-audit', spec);
  const output = run(root, 'npx', '--no', 'mincov', 'node', 'app.js');
  assert.match(output, /^first\n/);
  assert.match(output, /app\.js +\| +80 \| +50 \| +100 \| +\S+ \| 3 /);
  const installed = run(root, 'npm', 'ls', '--all', '--parseable').trim().split('\n').length - 1;
  assert.ok(installed <= 50, `${installed} packages`);
}

test('installed from a packed tarball', () => {
  // `npm pack` builds, which must not happen under the other tests.
  const copy = makeProject();
  const folder = makeProject();
  run(checkout, 'git', 'checkout-index', '--all', `--prefix=${copy}/`);
  symlinkSync(join(checkout, 'node_modules'), join(copy, 'node_modules'), 'junction');
  run(copy, 'npm', 'pack', '--pack-destination', folder);
  assertWorksFrom(join(folder, readdirSync(folder)[0]));
});

test('installed from a git URL', () => {
  assertWorksFrom(`git+${pathToFileURL(checkout)}#${run(checkout, 'git', 'rev-parse', 'HEAD').trim()}`);
});
