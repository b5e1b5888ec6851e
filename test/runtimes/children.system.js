/** Each runtime starts the others, through its own API and Node's, with an environment of its own. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { node } from '../support/project.js';
import { BINARIES, check, env, PICK, withLocalRuntimes } from './harness.js';

const { bun, deno } = BINARIES;
const OWN = JSON.stringify({ DENO_DIR: env.DENO_DIR, NODE_OPTIONS: '', BUN_OPTIONS: '' });
const child = (name) => `console.log('${name}');
  console.error(globalThis.Deno?.permissions.querySync({ name: 'write' }).state);`;
const children = (...names) => Object.fromEntries(names.map((name) => [`${name}.mjs`, child(name)]));

test('Node starts Bun and Deno', () => {
  const main = `import { execFileSync, spawn } from 'node:child_process';
    const options = { env: ${OWN}, stdio: 'inherit' };
    execFileSync('${bun}', ['a.mjs'], options);
    spawn('${deno}', ['run', 'b.mjs'], options);`;
  assert.equal(check({ 'main.mjs': main, ...children('a', 'b') }, ['node', 'main.mjs']).stdout, 'a\nb\n');
});

test('Bun starts all three', () => {
  const main = `import { $, spawn } from 'bun';
    import { execFileSync } from 'node:child_process';
    await spawn(['${node}', 'a.mjs'], { env: ${OWN}, stdout: 'inherit' }).exited;
    console.log(String(Bun.spawnSync({ cmd: ['deno', 'run', 'b.mjs'] }).stdout).trim());
    execFileSync('${bun}', ['c.mjs'], { env: {}, stdio: 'inherit' });
    await $\`${bun} d.mjs\`.env({});`;
  const files = { 'main.mjs': main, ...children('a', 'b', 'c', 'd') };
  assert.equal(check(files, ['bun', 'main.mjs']).stdout, 'a\nb\nc\nd\n');
});

test('Deno starts all three, with no permission but to run them', () => {
  const main = `const show = ({ stdout }) => console.log(new TextDecoder().decode(stdout).trim());
    show(new Deno.Command('${node}', { args: ['a.mjs'], clearEnv: true }).outputSync());
    show(await new Deno.Command('${bun}', { args: ['b.mjs'], env: ${OWN} }).output());
    show(await Deno.spawnAndWait('${deno}', ['run', 'c.mjs']));`;
  const files = { 'main.mjs': main, ...children('a', 'b', 'c') };
  assert.equal(check(files, ['deno', 'run', '--allow-run', 'main.mjs']).stdout, 'a\nb\nc\n');
});

test("Deno starts children through Node's API", () => {
  const main = `import { execSync, fork, spawn, spawnSync } from 'node:child_process';
    import { once } from 'node:events';
    const options = { env: ${OWN}, stdio: 'inherit' };
    spawnSync('${node}', ['a.mjs'], options);
    execSync('${deno} run b.mjs', options);
    await once(spawn('${deno}', ['run', 'c.mjs'], options), 'close');
    fork('d.mjs');`;
  const files = { 'main.mjs': main, ...children('a', 'b', 'c', 'd') };
  assert.equal(check(files, ['deno', 'run', '-A', 'main.mjs']).stdout, 'a\nb\nc\nd\n');
});

test('scripts of npm, Bun and Deno, with the runtimes in node_modules/.bin', () => {
  const scripts = {
    test: 'deno run a.ts && deno task all && bun run inner',
    inner: 'bun b.mjs && deno run d.mjs',
  };
  const files = {
    'package.json': JSON.stringify({ scripts }),
    'deno.json': JSON.stringify({ tasks: { all: 'node c.mjs' } }),
    'a.ts': `${PICK}console.log(pick(true));`,
    ...children('b', 'c', 'd'),
  };
  const root = withLocalRuntimes(files);
  assert.equal(check(files, ['npm', 'test', '--silent'], { root }).stdout, 'first\nc\nb\nd\n');
});
