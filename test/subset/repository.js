/** Git repositories for tests, which no setting of the machine reaches. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { makeProject } from '../support/project.js';

const IDENTITY = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];

export function git(cwd, ...args) {
  const env = { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
  return execFileSync('git', [...IDENTITY, ...args], {
    cwd,
    env,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 1 << 28,
  });
}

export function write(root, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
}

export function commit(root, files = {}) {
  write(root, files);
  git(root, 'add', '--all');
  git(root, 'commit', '--quiet', '--allow-empty', '--message', 'A step');
}

/** `files` are on main, and the branch `work` starts there. */
export function makeRepository(files, packages) {
  const root = makeProject({ '.gitignore': 'node_modules\n', ...files }, packages);
  git(root, 'init', '--quiet', '--initial-branch', 'main');
  commit(root);
  git(root, 'checkout', '--quiet', '-b', 'work');
  return root;
}

/** The answer for each line, by the path of each file in an lcov report. */
export function lcovLines(file) {
  const records = readFileSync(file, 'utf8').split('end_of_record').slice(0, -1);
  return Object.fromEntries(
    records.map((record) => [
      /^SF:(.*)$/m.exec(record)[1],
      Object.fromEntries(
        Array.from(record.matchAll(/^DA:(\d+),(\d+)/gm), ([, line, hits]) => [line, Number(hits)]),
      ),
    ]),
  );
}

/** Each item of a JSON report as a line of text, with its answer. `keep` gets a path and the lines an item starts on. */
export function listItems(file, root, keep = () => true) {
  return Object.values(JSON.parse(readFileSync(file, 'utf8')))
    .flatMap((coverage) => {
      const path = relative(root, coverage.path);
      const item = (kind, ran, ...places) =>
        keep(
          path,
          places.map(({ start }) => start.line),
        )
          ? `${path} ${kind} ${JSON.stringify(places)} ${ran}`
          : [];
      return [
        ...Object.entries(coverage.statementMap).flatMap(([id, loc]) =>
          item('statement', coverage.s[id], loc),
        ),
        ...Object.entries(coverage.fnMap).flatMap(([id, { decl }]) => item('function', coverage.f[id], decl)),
        ...Object.entries(coverage.branchMap).flatMap(([id, { loc, locations }]) =>
          locations.flatMap((arm, at) => item('arm', coverage.b[id][at], loc, arm)),
        ),
      ];
    })
    .sort();
}
