/**
 * A long check: on commits of this project, a run with --diff must give a full run's answers for the change,
 * and diff-cover's lines. It needs Debian's diff-cover. Usage: [commits] [newest commit]
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, makeProject, runMincov, runNode } from '../support/project.js';
import { git, lcovLines, listItems, write } from './repository.js';

const [wanted = 20, newest = 'HEAD'] = process.argv.slice(2);
/** Quick tests whose coverage is the same in every run. */
const TESTS = ['js/describe', 'report/reports', 'data/data-folder', 'config/load-settings'].map(
  (name) => `test/${name}.test.js`,
);
/** What those tests load. */
const FOLDERS = ['src/js', 'src/report', 'src/data', 'src/config'];

const root = makeProject();
const output = makeProject();
git(root, 'clone', '--quiet', checkout, '.');
symlinkSync(join(checkout, 'node_modules'), join(root, 'node_modules'));

function build(commit) {
  git(root, 'checkout', '--quiet', '--force', commit);
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  runNode(root, ['node_modules/typescript7/bin/tsc', '--sourceMap', '--noCheck']);
  runNode(root, ['scripts/bundle-preload.js']);
}

function measure(name, ...flags) {
  const tests = TESTS.filter((file) => existsSync(join(root, file)));
  write(output, {
    'tests.mjs': tests.map((file) => `await import(${JSON.stringify(join(root, file))});`).join('\n'),
  });
  const reports = ['-r', 'json', '-r', 'lcovonly', '-r', 'cobertura', '-o', join(output, name)];
  runMincov(root, ['--include', 'src', ...reports, ...flags, 'node', join(output, 'tests.mjs')]);
  return (file) => join(output, name, file);
}

function diffCover(cobertura, base) {
  const report = join(output, 'diff-cover.json');
  execFileSync('diff-cover', [cobertura, '--compare-branch', base, '--json-report', report, '--quiet'], {
    cwd: root,
  });
  const { src_stats: files, total_num_lines: total } = JSON.parse(readFileSync(report, 'utf8'));
  return {
    total,
    missed: Object.entries(files)
      .map(([path, file]) => `${path}: ${file.violation_lines}`)
      .sort(),
  };
}

/** The same from mincov's lines, by path. */
function likeDiffCover(files) {
  const missed = (byLine) => Object.keys(byLine).filter((line) => !byLine[line]);
  return {
    total: files.flatMap(([, byLine]) => Object.keys(byLine)).length,
    missed: files.map(([path, byLine]) => `${path}: ${missed(byLine)}`).sort(),
  };
}

/** Git's own word on which lines are new, by another route than mincov takes. */
function changedLines(base, path) {
  const blame = git(root, 'blame', '--line-porcelain', `${base}..HEAD`, '--', path);
  const head = git(root, 'rev-parse', 'HEAD').trim();
  return new Set(
    Array.from(blame.matchAll(new RegExp(`^${head} \\d+ (\\d+)`, 'gm')), ([, line]) => Number(line)),
  );
}

let [commits, items, lines, covered] = [0, 0, 0, 0];
for (const commit of git(checkout, 'rev-list', '--no-merges', newest, '--', ...FOLDERS).split('\n')) {
  if (commits === Number(wanted)) break;
  build(commit);
  const base = `${commit}^`;
  const [full, part] = [measure('full'), measure('part', '--diff', base)];
  // Only --diff plans the changed files that nothing loaded.
  const loaded = lcovLines(full('lcov.info'));
  const touched = git(root, 'diff', '--name-only', base).split('\n');
  const changed = new Map(
    touched.filter((path) => path in loaded).map((path) => [path, changedLines(base, path)]),
  );
  const isChanged = (path, starts) => starts.some((line) => changed.get(path)?.has(line));
  const expected = listItems(full('coverage-final.json'), root, isChanged);
  assert.deepEqual(
    listItems(part('coverage-final.json'), root, (path) => path in loaded),
    expected,
    commit,
  );

  const own = Object.entries(lcovLines(part('lcov.info'))).filter(
    ([, byLine]) => Object.keys(byLine).length > 0,
  );
  const ofLoaded = own.filter(([path]) => path in loaded);
  assert.deepEqual(likeDiffCover(ofLoaded), diffCover(full('cobertura-coverage.xml'), base), commit);
  for (const [path, byLine] of own) assert.ok(path in loaded || !Object.values(byLine).includes(1), path);
  if (expected.length === 0) continue;
  const answers = ofLoaded.flatMap(([, byLine]) => Object.values(byLine));
  commits++;
  items += expected.length;
  lines += answers.length;
  covered += answers.filter(Boolean).length;
  console.log(`${commit.slice(0, 7)}: ${expected.length} items and ${answers.length} lines agree`);
}
console.log(`${commits} commits, ${items} items, ${lines} lines of which ${covered} ran: no difference.`);
