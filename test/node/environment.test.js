/** Commands that set, clear or load their own environment. */
import assert from 'node:assert/strict';
import { chmodSync, existsSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { findEscape } from '../../dist/covered/shared/launching/shell-text.js';
import { pruneDataFolder } from '../../dist/launch/prune.js';
import { makeProject } from '../support/project.js';
import { assertCovered, check, cover } from './harness.js';

const LIMIT = '--stack-trace-limit=7';

/** A script for each way, which prints what it can see of its start. */
function scriptsFor(ways) {
  const text = `#!/usr/bin/env node
    const { PATH, COLOUR, 'A-B': odd } = process.env;
    console.log(require('path').basename(__filename), Error.stackTraceLimit, COLOUR, odd, process.execArgv, process.argv0, PATH);`;
  return Object.fromEntries(ways.map((way) => [`${way}.js`, text]));
}

test('a shell script may replace, unset or clear the environment', () => {
  const files = {
    ...scriptsFor(['prefix', 'shebang', 'odd', 'cleared', 'bare', 'file', 'exported', 'unset']),
    'limit.env': `NODE_OPTIONS=${LIMIT}`,
    'run.sh': `NODE_OPTIONS=${LIMIT} node prefix.js
      NODE_OPTIONS=${LIMIT} ./shebang.js
      env A-B=kept node odd.js
      env -i PATH="$PATH" COLOUR=red node cleared.js
      env -i "$1" bare.js
      node --env-file limit.env file.js
      export NODE_OPTIONS='${LIMIT} --title="a b"'
      node exported.js
      unset NODE_OPTIONS
      node unset.js`,
    'test/main.js': `require('child_process').spawnSync('sh', ['run.sh', process.execPath], { stdio: 'inherit' });`,
  };
  const root = makeProject(files);
  chmodSync(join(root, 'shebang.js'), 0o755);
  const limits = check(files, ['test/main.js'], { root }).stdout.match(/(?<=^\w+\.js )\d+/gm);
  assert.deepEqual(limits.map(Number), [7, 7, 10, 10, 10, 7, 7, 10]);
});

test('the command itself may be a shell', () => {
  const root = makeProject(scriptsFor(['a']));
  assert.match(cover(root, ['sh', '-c', `NODE_OPTIONS=${LIMIT} node a.js`]).stdout, /^a\.js 7 /);
  assertCovered(root, ['a.js']);
});

test('children get inherited variables and the options of env files, and find the real node', () => {
  const files = {
    ...scriptsFor(['inherits', 'later', 'own', 'loaded']),
    'a.env': 'NODE_OPTIONS=--stack-trace-limit=3',
    'b.env': `NODE_OPTIONS="${LIMIT}"`,
    'test/main.js': `const { execSync, spawnSync } = require('child_process');
      const run = (args, env) => spawnSync('node', args, { env, stdio: 'inherit' });
      run(['inherits.js'], Object.assign(Object.create({ ...process.env, COLOUR: 'green' }), { NODE_OPTIONS: '' }));
      run(['--env-file=a.env', '--env-file', 'b.env', 'later.js']);
      run(['--env-file=b.env', 'own.js'], { ...process.env, NODE_OPTIONS: '--no-warnings' });
      execSync('command -v node; echo $PATH', { stdio: 'inherit' });
      process.loadEnvFile('b.env');
      run(['loaded.js']);`,
  };
  const { stdout, root } = check(files, ['test/main.js']);
  assert.deepEqual(stdout.match(/^\w+\.js \d+ \w+/gm), [
    'inherits.js 10 green',
    'later.js 7 undefined',
    'own.js 10 undefined',
    'loaded.js 7 undefined',
  ]);
  assert.match(cover(root, ['node', '--env-file=a.env', 'own.js']).stdout, /^own\.js 3 /);
});

test('a Node process that a command puts out of reach is named, and no other', () => {
  const root = makeProject(scriptsFor(['a']));
  const { stderr } = cover(root, ['sh', '-c', `NODE_OPTIONS=${LIMIT} ${process.execPath} a.js`]);
  assert.match(stderr, /replaces NODE_OPTIONS and then starts .*node a\.js.*\[uncovered-process\]/);
  assert.ok(findEscape('export NODE_OPTIONS=-x\n"$npm_node_execpath" a.js'));
  for (const text of [
    'NODE_OPTIONS="-x $NODE_OPTIONS" /bin/node a.js',
    'NODE_OPTIONS=-x node a.js && /bin/node b.js',
    'NODE_OPTIONS=-x jest /home/node/a.js',
    'cross-env NODE_OPTIONS=-x /bin/node a.js',
  ]) {
    assert.equal(findEscape(text), undefined, text);
  }
});

test("pruning removes old cache entries and subsets, and nobody else's files", () => {
  const id = 'a'.repeat(20);
  const old = [
    'cache/x1-y1.code',
    `cache/${id}.map`,
    `subsets/${id}.json`,
    `plans/${id}.json`,
    'cache/notes',
  ];
  const root = makeProject(Object.fromEntries([...old, 'cache/x2-y2.code'].map((path) => [path, ''])));
  for (const path of old) utimesSync(join(root, path), 0, 0);
  pruneDataFolder(root);
  assert.deepEqual(readdirSync(join(root, 'cache')), ['notes', 'pruned', 'x2-y2.code']);
  assert.deepEqual(
    old.filter((path) => existsSync(join(root, path))),
    [`plans/${id}.json`, 'cache/notes'],
  );
});
