/**
 * A long check: `node test/llvm/check-projects.js [lua|zlib|sqlite|json|semver…]`. Each project must print what
 * it prints without mincov, and inference must agree with a probe on every item. Its lines are then compared
 * with those of gcov and llvm-cov; `MINCOV_SHOW=20` lists that many of the lines that they answer differently.
 */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { printTable } from '../../bench/support/figures.js';
import { PROJECTS } from './projects.js';
import { answersOf, build, CC, cover, CXX, differences, linesOf } from './support.js';

const CARGO_TEST = ['cargo', 'test', '--offline', '--tests', '--quiet', '--', '--test-threads=1'];
/** The tests' own PATH has Debian's rustc first, whose profiles are too old for LLVM 22. */
const { PATH } = process.env;
const EVERY = { MINCOV_PLACEMENT: 'every' };

const withoutTimes = (output) => output.replace(/finished in .*/g, '');
const filesIn = (folder, ending) =>
  readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? [join(folder, name)] : []));

function compile({ root, sources, flags }, compiler, more, env) {
  build(root, [compiler, '-w', ...flags, ...more, ...sources, '-lm', '-o', 'program'], env);
}

function withMincov(project, settings, env) {
  const { root, isCrate, isCxx, level = '-O2', args = [] } = project;
  writeFileSync(join(root, '.mincovrc.json'), JSON.stringify({ ...settings, exclude: [] }));
  rmSync(join(root, 'target'), { recursive: true, force: true });
  if (!isCrate) compile(project, isCxx ? CXX : CC, [level], env);
  const result = isCrate
    ? cover(root, CARGO_TEST, { flags: ['--native'], env: { ...env, PATH } })
    : cover(root, ['./program', ...args]);
  assert.equal(result.status, 0, result.stderr);
  return result;
}

function withGcov(project) {
  const { root, isCxx, args = [] } = project;
  compile(project, isCxx ? 'g++' : 'gcc', ['--coverage']);
  build(root, ['./program', ...args]);
  const reports = build(root, ['gcov', '--json-format', '--stdout', ...filesIn(root, '.gcda')]).stdout;
  const lines = new Map();
  for (const { file, lines: counts } of reports
    .trim()
    .split('\n')
    .flatMap((json) => JSON.parse(json).files)) {
    for (const { line_number: line, count } of counts) {
      const name = `${relative(root, resolve(root, file))}:${line}`;
      lines.set(name, lines.get(name) || count > 0);
    }
  }
  return lines;
}

function withLlvmCov(project) {
  const { root, isCrate, isCxx, args = [] } = project;
  const env = { PATH, LLVM_PROFILE_FILE: join(root, '%p.profraw'), RUSTFLAGS: '-Cinstrument-coverage' };
  if (!isCrate)
    compile(project, isCxx ? 'clang++-22' : 'clang-22', ['-fprofile-instr-generate', '-fcoverage-mapping']);
  const { stdout } = build(root, isCrate ? CARGO_TEST : ['./program', ...args], env);
  const deps = join(root, 'target/debug/deps');
  const programs = isCrate ? filesIn(deps, '').filter((path) => /-\w+$/.test(path)) : ['program'];
  build(root, ['llvm-profdata-22', 'merge', ...filesIn(root, '.profraw'), '-o', 'profile']);
  const objects = programs.map((program) => `-object=${program}`);
  const lcov = build(root, [
    'llvm-cov-22',
    'export',
    '-format=lcov',
    '-instr-profile=profile',
    ...objects,
  ]).stdout;
  const lines = new Map();
  let path;
  for (const [, file, line, count] of lcov.matchAll(/^SF:(.*)|^DA:(\d+),(\d+)/gm)) {
    if (file) path = relative(root, file);
    else lines.set(`${path}:${line}`, lines.get(`${path}:${line}`) || count !== '0');
  }
  return { stdout, lines };
}

function compareLines(root, title, ours, theirs) {
  const shared = [...ours.keys()].filter((name) => theirs.has(name));
  const [onlyWe, onlyThey] = [true, false].map((ran) =>
    shared.filter((name) => ours.get(name) === ran && theirs.get(name) !== ran),
  );
  const absent = [...theirs.keys()].filter((name) => !ours.has(name) && !name.startsWith('..'));
  for (const [kind, names] of Object.entries({
    'ran only for mincov': onlyWe,
    'ran only for it': onlyThey,
    'only its line': absent,
  })) {
    const step = Math.max(1, Math.ceil(names.length / Number(process.env.MINCOV_SHOW ?? 0)));
    for (const name of names.filter((_, at) => (at + 1) % step === 0)) {
      const [path, line] = name.split(':');
      console.error(
        `${title}, ${kind}: ${name}: ${readFileSync(join(root, path), 'utf8').split('\n')[line - 1].trim()}`,
      );
    }
  }
  return [title, shared.length, onlyWe.length, onlyThey.length, ours.size - shared.length, absent.length];
}

const rows = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROJECTS)) {
  const project = PROJECTS[name]();
  const llvmCov = withLlvmCov(project);
  const inferred = withMincov(project, {});
  const every = withMincov(project, { exits: 'anywhere' }, EVERY);
  for (const { stdout } of [inferred, every])
    assert.equal(withoutTimes(stdout), withoutTimes(llvmCov.stdout));
  const answers = answersOf(inferred.report);
  assert.ok(answers.size > 500);
  assert.deepEqual(differences(answers, answersOf(every.report)), [], `${name}: inference`);

  const peers = { ...(!project.isCrate && { gcov: withGcov(project) }), 'llvm-cov': llvmCov.lines };
  if (name === 'lua' || name === 'zlib')
    peers['--stage optimized'] = linesOf(withMincov(project, { stage: 'optimized' }).report);
  for (const [peer, lines] of Object.entries(peers))
    rows.push([name, answers.size, ...compareLines(project.root, peer, linesOf(inferred.report), lines)]);
}
printTable(
  'Real projects: every item is inferred as a probe of its own answers it. Lines beside other tools',
  [
    'Project',
    'Items',
    'Beside',
    'Lines of both',
    'Ran only for mincov',
    'Ran only for the other',
    "Only mincov's lines",
    "Only the other's",
  ],
  rows,
);
