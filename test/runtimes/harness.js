import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { assertCovered, cover } from '../node/harness.js';
import { installPackages } from '../support/packages.js';
import { makeProject, userEnvironment } from '../support/project.js';

// Their install scripts only copy these binaries out of the package for the platform.
const packages = join(installPackages(['bun@1.5', 'deno@2.9']), 'node_modules');
const find = (pattern) => globSync(pattern, { cwd: packages, absolute: true }).sort()[0];
export const BINARIES = { bun: find('@oven/*/bin/bun'), deno: find('@deno/*/deno') };

const folders = Object.values(BINARIES).map((binary) => join(binary, '..'));
export const env = {
  PATH: [...folders, userEnvironment().PATH].join(':'),
  DENO_DIR: makeProject(),
  DENO_NO_UPDATE_CHECK: '1',
  NO_COLOR: '1',
  NODE_EXTRA_CA_CERTS: undefined,
};

/** How each runtime runs a script with every permission. */
export const RUNTIMES = { bun: ['bun'], deno: ['deno', 'run', '-A'] };

/** Makes a project whose scripts find the runtimes in `node_modules/.bin`. */
export function withLocalRuntimes(files) {
  const root = makeProject({ ...files, 'node_modules/.bin/.keep': '' });
  for (const [name, binary] of Object.entries(BINARIES))
    symlinkSync(binary, join(root, 'node_modules/.bin', name));
  return root;
}

function runPlain(root, [program, ...args]) {
  return spawnSync(program, args, {
    cwd: root,
    env: userEnvironment(env),
    encoding: 'utf8',
    timeout: 60_000,
  });
}

export function runCovered(root, command, flags) {
  return cover(root, command, flags, { env });
}

/** Without what differs between two plain runs: times, and Deno's notes of a check that it then caches. */
function outcome({ stdout, stderr, status, signal }) {
  const steady = (text) => text.replace(/ [[(][\d.]+[mµ]?s[\])]/g, '').replace(/^Check .*\n/gm, '');
  return { stdout: steady(stdout), stderr: steady(stderr), status, signal };
}

const isSource = (path) => /\.[cm]?[jt]sx?$/.test(path) && !/^test\/|[._]test\./.test(path);

/**
 * Runs a command with and without mincov. Output and status must be the same, but for the `warnings` with
 * these codes. The `covered` files, by default all but tests, must miss just the lines marked `// never`.
 */
export function check(files, command, { flags, covered, warnings = [], root = makeProject(files) } = {}) {
  const plain = outcome(runPlain(root, command));
  const run = outcome(runCovered(root, command, flags));
  const said = [...run.stderr.matchAll(/^mincov: .* \[([\w-]+)\]\n/gm)];
  assert.deepEqual(
    said.map(([, code]) => code),
    warnings,
    run.stderr,
  );
  assert.deepEqual({ ...run, stderr: run.stderr.replace(/^mincov: .*\n/gm, '') }, plain);
  assertCovered(root, covered ?? Object.keys(files).filter(isSource));
  return { root, ...plain, messages: said.map(([message]) => message).join('') };
}

/** A module with one function, of which `pick(true)` leaves one line unrun. */
export const PICK = `export function pick(first: boolean): string {
  if (first) return 'first';
  return 'second'; // never
}
`;
