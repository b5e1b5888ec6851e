/**
 * Programs with their answers in comments: a line `ran`, `never` did or is `none`; a function was `called` or
 * is `uncalled`; and `arms` has a digit for each arm of each branch on the line, from left to right.
 */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeProject } from '../support/project.js';
import { build, CC, cover, CXX, fixture, linesOf, run } from './support.js';

const MARKS = /\/\/ ((?:ran|never|none|arms|called|uncalled)\b.*)/;

const PROGRAMS = {
  statements: { files: ['statements.c'] },
  labels: { files: ['labels.c'] },
  endings: { files: ['endings.c', 'replacement.c'], flags: ['-pthread'] },
  endless: { files: ['endless.c'] },
  objects: { files: ['objects.cpp', 'other.cpp', 'shapes.h'] },
  unusual: { files: ['unusual.cpp'], flags: ['-std=c++20', '-Wno-vla-extension'] },
};

function marksOf(files) {
  return files.flatMap((path) =>
    fixture(`marked/${path}`)
      .split('\n')
      .flatMap((text, at) =>
        (MARKS.exec(text)?.[1].split('; ') ?? []).map((mark) => ({ path, line: at + 1, mark })),
      ),
  );
}

/** What the report says of a line, in the words of this kind of mark. */
function answerFor({ path, line, mark }, report) {
  const { fnMap, f, branchMap, b } = report[path];
  const onLine = (map) => Object.keys(map).filter((id) => map[id].loc.start.line === line);
  if (mark.startsWith('arms')) return ['arms', ...onLine(branchMap).map((id) => b[id].join(''))].join(' ');
  if (mark.includes('called'))
    return onLine(fnMap)
      .map((id) => `${f[id] ? '' : 'un'}called ${fnMap[id].name}`)
      .join();
  return { true: 'ran', false: 'never', undefined: 'none' }[linesOf(report).get(`${path}:${line}`)];
}

function wrongMarks(marks, report, isTolerated = () => false) {
  assert.ok(marks.length > 10);
  return marks.flatMap((it) => {
    const answer = answerFor(it, report);
    return answer === it.mark || isTolerated(answer)
      ? []
      : [`${it.path}:${it.line}: ${answer}, not ${it.mark}`];
  });
}

const copy = (files, more) =>
  makeProject({ ...Object.fromEntries(files.map((path) => [path, fixture(`marked/${path}`)])), ...more });

const plainOutputs = new Map();

function coverProgram(name, level, { clang = 'clang-22', settings = {} } = {}) {
  const { files, flags = [] } = PROGRAMS[name];
  const root = copy(files, { '.mincovrc.json': JSON.stringify(settings) });
  const isCxx = files[0].endsWith('.cpp');
  const args = [...flags, ...files.filter((path) => !path.endsWith('.h')), '-o', 'program'];
  if (!plainOutputs.has(name)) {
    build(root, [isCxx ? 'clang++-22' : 'clang-22', ...args]);
    plainOutputs.set(name, build(root, ['./program']).stdout);
  }
  assert.equal(
    build(root, [isCxx ? CXX : CC, ...level.split(' '), ...args], { MINCOV_CLANG: clang }).stderr,
    '',
  );
  const { status, stdout, report } = cover(root, ['./program']);
  assert.deepEqual({ status, stdout }, { status: 0, stdout: plainOutputs.get(name) });
  return report;
}

for (const [name, { files }] of Object.entries(PROGRAMS)) {
  for (const [clang, level] of [
    ['clang-22', '-O0'],
    ['clang-22', '-O2'],
    ['clang-15', '-O2 -g'],
  ]) {
    test(`${name}, by ${clang} ${level}`, () => {
      assert.deepEqual(wrongMarks(marksOf(files), coverProgram(name, level, { clang })), []);
    });
  }

  test(`${name}, after the optimiser: fewer lines, and no branches`, () => {
    const report = coverProgram(name, '-O2', { settings: { stage: 'optimized' } });
    const marks = marksOf(files).filter(({ mark }) => /^(ran|never|none)$/.test(mark));
    assert.deepEqual(
      wrongMarks(marks, report, (answer) => answer === 'none'),
      [],
    );
    assert.ok(linesOf(report).size > 3);
    for (const { b } of Object.values(report)) assert.deepEqual(b, {});
  });
}

test('a Rust library under cargo test', () => {
  const manifest =
    '[package]\nname = "marked"\nversion = "0.1.0"\nedition = "2021"\n[lib]\npath = "lib.rs"\n';
  const root = copy(['lib.rs'], { 'Cargo.toml': manifest });
  const { status, report } = cover(root, ['cargo', 'test', '--offline', '--lib'], { flags: ['--native'] });
  assert.equal(status, 0);
  assert.deepEqual(wrongMarks(marksOf(['lib.rs']), report), []);
});

test('--exits anywhere is exact for a trap between two calls', () => {
  const source = `#include <stdio.h>
    int *volatile nowhere;
    static int peek(int *at) { return *at; }
    int main(void) {
      int value = peek(nowhere);
      value += 2;
      printf("%d", value);
    }`;
  const root = makeProject({ 'trap.c': source, '.mincovrc.json': '{"exits":"anywhere"}' });
  build(root, [CC, '-O2', 'trap.c', '-o', 'program']);
  const expected = { 'trap.c:3': true, 'trap.c:5': true, 'trap.c:6': false, 'trap.c:7': false };
  assert.deepEqual(Object.fromEntries(linesOf(cover(root, ['./program']).report)), expected);
});

for (const clang of ['clang-22', 'clang-15']) {
  test(`ThreadSanitizer does not report the probes of ${clang}`, () => {
    const root = makeProject({ 'threads.c': fixture('threads.c') });
    build(root, [CC, '-O1', '-fsanitize=thread', 'threads.c', '-o', 'program'], { MINCOV_CLANG: clang });
    const { status, stderr } = run(root, ['setarch', '--addr-no-randomize', './program', '2', '1000']);
    assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
  });
}
