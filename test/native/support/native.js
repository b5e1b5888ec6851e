/** Builds small programs with the wrappers, and checks the lines that they mark `// ran` or `// never`. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { loadSettings, readCoverage } from '../../../dist/index.js';
import { checkout, cli, makeProject, userEnvironment } from '../../support/project.js';

const cache = makeProject();

/** Runs a shell script in which `mincov` and the wrappers are commands. Any failing command ends it. */
export function shell(root, script, env = {}) {
  const inherited = userEnvironment();
  const PATH = `${join(checkout, 'dist/native/bin')}:${env.PATH ?? inherited.PATH}`;
  // When mincov measures these tests, the wrappers must not take that run for their own.
  const alone = { MINCOV_SETTINGS: '', NODE_OPTIONS: '', MAKEFLAGS: '', MAKELEVEL: '' };
  return spawnSync('bash', ['-ec', `mincov() { node "${cli}" "$@"; }\n${script}`], {
    cwd: root,
    encoding: 'utf8',
    timeout: 300_000,
    env: { ...inherited, ...alone, XDG_CACHE_HOME: cache, MINCOV_CLANG: 'clang-22', ...env, PATH },
  });
}

/** What a report of the project's data folder holds: whether each line ran, by file, and the warnings' codes. */
export async function readLines(root, options = {}) {
  const warnings = [];
  const { map } = await readCoverage(await loadSettings({ cwd: root, ...options }), (warning) =>
    warnings.push(warning),
  );
  const files = map
    .files()
    .map((file) => [relative(root, file), map.fileCoverageFor(file).getLineCoverage()]);
  return {
    files: Object.fromEntries(files),
    codes: [...new Set(warnings.map(({ code }) => code))],
    warnings,
  };
}

/** Exactly these files are reported, as their marks say, with exactly these warnings. */
export async function assertMarks(root, paths, expectedCodes = [], options = {}) {
  const { files, codes, warnings } = await readLines(root, options);
  assert.deepEqual(codes, expectedCodes, JSON.stringify(warnings));
  assert.deepEqual(Object.keys(files).toSorted(), paths.toSorted());
  for (const path of paths) {
    const lines = readFileSync(join(root, path), 'utf8').split('\n');
    const marked = lines.flatMap((line, at) =>
      /\/\/ (ran|never)$/.test(line) ? [[line, files[path][at + 1]]] : [],
    );
    assert.ok(marked.length > 0, `${path} has no marks`);
    assert.deepEqual(
      marked,
      marked.map(([line]) => [line, line.endsWith('ran') ? 1 : 0]),
      path,
    );
  }
}

/** A library and a program, for tests that are about how they are built. */
export const SIGN = {
  'sign.c': `int sign(int n) {
  if (n < 0)
    return -1; // never
  return 1; // ran
}
int unused(int n) {
  return 2 * n; // never
}
`,
  'main.c': `#include <stdio.h>
int sign(int n);
int main(int argc, char **argv) {
  printf("%d\\n", sign(argc)); // ran
  return 0; // ran
}
`,
};
