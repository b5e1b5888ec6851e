import assert from 'node:assert/strict';
import { test } from 'node:test';
import { continueCoverage, startCoverage } from '../../dist/covered/shared/environment.js';
import { instrument } from '../../dist/index.js';
import { cli, makeProject } from '../support/project.js';
import { readReport } from '../support/report.js';
import { assertCovered, COMMONJS, cover, env, startCovered } from './harness.js';

test('streams, arguments and the exit status pass through', () => {
  const root = makeProject({
    'main.js': `const input = require('fs').readFileSync(0, 'utf8');
      console.log(input, process.argv.slice(2), process.execArgv);
      console.error('complaint');
      process.exitCode = 42;`,
  });
  const run = cover(root, ['node', 'main.js', '--all', 'a "b" $c'], [], { input: 'typed' });
  assert.deepEqual(
    [run.stdout, run.stderr, run.status],
    [`typed [ '--all', 'a "b" $c' ] []\n`, 'complaint\n', 42],
  );
  assertCovered(root, ['main.js']);
});

for (const [command, remedy] of [
  ['no-such-program', /there is no such command\. Check the spelling/],
  ['node main.js', /separate words/],
  ['main.js', /mincov node main\.js/],
  ['./notes.txt', /permission is denied/],
]) {
  test(`a command that cannot start is explained: ${command}`, () => {
    const run = cover(makeProject({ 'main.js': '', 'notes.txt': '' }), [command]);
    assert.match(run.stderr, remedy);
    assert.doesNotMatch(run.stderr, /\n\s+at /);
    assert.ok(run.status > 0);
  });
}

const COUNTS_SIGNALS = `let count = 0;
  process.on('SIGINT', () => {
    if (++count === 1) setTimeout(() => { console.log(count); process.exit(5); }, 300);
  });
  setInterval(() => {}, 1000);
  console.log('ready');`;

for (const [target, sign] of [
  ['mincov alone', 1],
  ['the process group', -1],
]) {
  test(`a signal to ${target} reaches the command once`, async () => {
    const root = makeProject({ 'main.js': COUNTS_SIGNALS });
    const { child, ended } = await startCovered(root, ['main.js']);
    process.kill(sign * child.pid, 'SIGINT');
    assert.deepEqual(await ended, { status: 5, signal: null, stdout: 'ready\n1\n', stderr: '' });
    assertCovered(root, ['main.js']);
  });
}

test("the user's NODE_OPTIONS stay, and preloads are covered", () => {
  const root = makeProject({
    'first.js': `console.log('first');`,
    'second.js': `console.log('second');`,
    'main.js': `console.log('main');`,
  });
  const options = { env: { ...env, NODE_OPTIONS: '--require ./second.js' } };
  // The first line comes from mincov's own process.
  assert.equal(
    cover(root, ['node', 'main.js'], ['--require=./first.js'], options).stdout,
    'second\nfirst\nsecond\nmain\n',
  );
  assertCovered(root, ['first.js', 'second.js', 'main.js']);
});

test('a run inside a run measures its own command, and the outer one goes on', () => {
  const root = makeProject({
    'main.js': `const args = [process.argv[2], '--reporter=json', 'node', 'app.js'];
      require('child_process').execFileSync(process.execPath, args, { cwd: 'inner', stdio: 'inherit' });
      console.log('outer');`,
    'inner/package.json': '{}',
    'inner/app.js': `${COMMONJS} console.log(pick(true));`,
  });
  const run = cover(root, ['node', 'main.js', cli]);
  assert.deepEqual([run.stdout, run.stderr], ['first\nouter\n', '']);
  assertCovered(`${root}/inner`, ['app.js']);
  assert.deepEqual(Object.keys(readReport(root)), ['main.js']);
});

test("another project's instrumented build draws no warning, and this one's does when its plan is gone", () => {
  const { code } = instrument('console.log(1);', { path: 'built.js' });
  const other = makeProject({ 'built.js': code });
  const root = makeProject({
    'main.js': `require('child_process').execFileSync('node', ['built.js'], { cwd: process.argv[2] });`,
    'built.js': code,
  });
  assert.equal(cover(root, ['node', 'main.js', other]).stderr, '');
  assert.match(cover(root, ['node', 'main.js', root]).stderr, /missing-plan/);
});

test('a new run replaces the preload of another copy of mincov, and a child keeps the run it has', () => {
  const outer = {
    NODE_OPTIONS: '--require "C:\\\\a \\"b\\\\mincov-preload.cjs" --no-warnings',
    MINCOV_SETTINGS: 'outer',
  };
  const inner = startCoverage(outer, 'inner');
  assert.match(inner.NODE_OPTIONS, /^--require "[^"]+dist.covered.node.mincov-preload\.cjs" --no-warnings$/);
  assert.equal(inner.MINCOV_SETTINGS, 'inner');
  assert.equal(continueCoverage(inner, 'outer'), inner);
});
