import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));
/** When mincov measures its own tests, they run the modules and not their bundle. */
export const cli = join(checkout, process.env.MINCOV_SETTINGS ? 'dist/cli/main.js' : 'dist/bin/mincov.cjs');

/** The Node that runs the programs under test. CI sets it to the oldest and the newest. */
export const node = process.env.MINCOV_TEST_NODE ?? process.execPath;

const folders = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** Writes `files` into a temporary folder. `packages` are linked in from the checkout, `mincov` too. */
export function makeProject(files = {}, packages = []) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'mincov-test-')));
  folders.push(root);
  const place = (path) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  for (const [path, content] of Object.entries(files)) writeFileSync(place(path), content);
  for (const name of packages) {
    const target = name === 'mincov' ? checkout : join(checkout, 'node_modules', name);
    symlinkSync(target, place(`node_modules/${name}`), 'junction');
  }
  return root;
}

/** The environment of a user's shell: `node` is the Node under test, and no test runner is around. */
export function userEnvironment(extra = {}) {
  const { NODE_TEST_CONTEXT: _, ...inherited } = process.env;
  return { ...inherited, PATH: `${dirname(node)}:${process.env.PATH}`, ...extra };
}

export function runNode(cwd, args, { env, ...options } = {}) {
  const limits = { timeout: 180_000, maxBuffer: 1 << 28 };
  return spawnSync(node, args, { cwd, encoding: 'utf8', env: userEnvironment(env), ...limits, ...options });
}

/** For a program that takes snapshots, which would hold mincov's own hits when it measures these tests. */
export function runUnmeasured(cwd, args) {
  const launcher = ['-c', 'unset MINCOV_SETTINGS; exec "$@"', 'sh', node];
  return spawnSync('sh', [...launcher, ...args], {
    cwd,
    encoding: 'utf8',
    env: userEnvironment(),
    timeout: 180_000,
  });
}

export function runMincov(cwd, args, options) {
  return runNode(cwd, [cli, ...args], options);
}

/** Returns the result of a command, which must have ended with status 0. */
export function succeeded(result) {
  assert.equal(result.status, 0, `${result.stdout}${result.stderr}`);
  return result;
}
