import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { read } from '../data/recording.js';
import { cli, makeProject, node, runMincov, succeeded, userEnvironment } from '../support/project.js';

const APP = {
  'package.json': '{}',
  'lib.js': ['a', 'b', 'c'].map((name) => `exports.${name} = function ${name}() {};\n`).join(''),
  'test/call.js': "require('../lib.js')[process.argv[2]]();\n",
  'test/wait.js': `require('node:child_process').execFileSync(process.execPath, ['test/call.js', process.argv[2]]);
console.log('started');
process.stdin.resume();
`,
};

const called = (lcov) => Array.from(lcov.matchAll(/^FNDA:1,(.*)/gm), ([, name]) => name).join();
const call = (root, name, ...flags) =>
  called(succeeded(runMincov(root, ['-r', 'text-lcov', ...flags, 'node', 'test/call.js', name])).stdout);
const stored = async (root) => Object.values((await read(root)).files['lib.js'].f).join('');

/** A run that has saved hits, and goes on until `finish` or `kill`. */
async function start(root, name) {
  const args = [cli, '-r', 'text-lcov', 'node', 'test/wait.js', name];
  const child = spawn(node, args, { cwd: root, env: userEnvironment(), stdio: ['pipe', 'pipe', 'ignore'] });
  let output = '';
  await once(
    child.stdout.on('data', (chunk) => (output += chunk)),
    'data',
  );
  const finish = async () => {
    child.stdin.end();
    await once(child, 'close');
    return called(output);
  };
  return { finish, kill: () => child.kill('SIGKILL') && finish() };
}

test('runs that overlap each report their own hits, and a later report has them all', async () => {
  const root = makeProject(APP);
  const first = await start(root, 'a');
  assert.equal(call(root, 'b'), 'b');
  const third = await start(root, 'c');
  assert.equal(await first.finish(), 'a');
  assert.equal(await stored(root), '111');
  assert.equal(call(root, 'b'), 'b');
  assert.equal(await third.finish(), 'c');
  assert.equal(await stored(root), '011');
  assert.deepEqual(readdirSync(join(root, '.mincov/runs')), []);
});

test('an overlapping run with --no-clean adds up, and stays out of the other', async () => {
  const root = makeProject(APP);
  const first = await start(root, 'a');
  assert.equal(call(root, 'b', '--no-clean'), 'a,b');
  assert.equal(await first.finish(), 'a');
});

test('runs that were killed keep their hits, until the next run cleans', async () => {
  const root = makeProject(APP);
  const runs = [await start(root, 'a'), await start(root, 'b')];
  for (const run of runs) await run.kill();
  assert.equal(await stored(root), '110');
  assert.equal(call(root, 'c'), 'c');
  assert.equal(await stored(root), '001');
});
