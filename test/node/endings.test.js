import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeProject } from '../support/project.js';
import { readReport } from '../support/report.js';
import { assertCovered, check, COMMONJS, cover, ESM, missedLines, startCovered } from './harness.js';

/** Runs each program as a child of one driver, which prints how it ended. */
function checkEndings(programs, driver) {
  const main = `const { spawn, spawnSync, fork } = require('child_process');
    const { once } = require('events');
    (async () => { for (const file of ${JSON.stringify(Object.keys(programs))}) { ${driver} } })();`;
  return check({ ...programs, 'test/main.cjs': main }, ['test/main.cjs'])
    .stdout.trim()
    .split('\n');
}

const RUN = `const { status, signal, stdout } = spawnSync(process.execPath, [file]);
  console.log(file, status ?? signal, ...String(stdout).split('\\n').slice(0, -1));`;

test('hits survive each way in which a program ends itself', () => {
  const programs = {
    'exit.js': `process.on('exit', () => {
        console.log('handler');
      });
      try { process.exit(3); } finally {
        console.log('finally'); // never
      }`,
    'exit-twice.js': `process.on('exit', () => {
        process.exit(4);
        console.log('after'); // never
      });`,
    'async-exit.js': `process.on('exit', async () => {
        await null;
        console.log('late');
      });`,
    'no-listeners.js': `process.removeAllListeners();\nconsole.log('removed');`,
    'throws.js': `setTimeout(() => {
        null.x;
        console.log('after'); // never
      }, 150);`,
    'rejects.mjs': `await Promise.reject(new Error());\nconsole.log('after'); // never`,
    'hangs.mjs': `await new Promise(() => {});\nconsole.log('after'); // never`,
    'handler-throws.js': `process.on('uncaughtException', (error) => {
        throw error;
      });
      throw new Error();`,
    'kills-itself.js': `setTimeout(() => {
        process.kill(process.pid);
        console.log('after'); // never
      }, 150);`,
    'sigkill.js': `process.kill(process.pid, 'SIGKILL');\nconsole.log('after'); // never`,
  };
  assert.deepEqual(checkEndings(programs, RUN), [
    'exit.js 3 handler',
    'exit-twice.js 4',
    'async-exit.js 0 late',
    'no-listeners.js 0 removed',
    'throws.js 1',
    'rejects.mjs 1',
    'hangs.mjs 13',
    'handler-throws.js 7',
    'kills-itself.js SIGTERM',
    'sigkill.js SIGKILL',
  ]);
});

const KILL = `const child = fork(file, { silent: true });
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  await Promise.race([once(child, 'message'), once(child.stdout, 'data')]);
  child.kill(file.match(/SIG[A-Z0-9]+/)[0]);
  const [status, signal] = await once(child, 'close');
  console.log(file, status ?? signal, ...output.split('\\n').slice(0, -1));`;

test('a signal still ends a program at once, idle or busy, and its hits survive', () => {
  const later = (code) => `setInterval(() => {}, 1000);\nsetTimeout(() => {\n${code}\n}, 400);`;
  const programs = {
    'early-SIGTERM.js': `setInterval(() => {}, 1000);\nprocess.send('ready');`,
    'early-busy-SIGINT.js': `for (console.log('ready'); ; );`,
    'idle-SIGHUP.js': later(`console.log(process.listenerCount('SIGHUP'));`),
    'worker-SIGTERM.js': `const { Worker, isMainThread } = require('worker_threads');
      if (isMainThread) new Worker(__filename).on('message', () => setTimeout(() => process.send('ready'), 400));
      else require('worker_threads').parentPort.on('message', console.log).postMessage('started');
      if (!isMainThread)
        globalThis.unannounced = true;`,
    'busy-SIGTERM.js': later(`for (console.log('ready'); ; );`),
    'restart-SIGUSR2.js': later(`process.send('ready');`),
    'busy-SIGALRM.js': later(`for (console.log('ready'); ; );`),
  };
  assert.deepEqual(checkEndings(programs, KILL), [
    'early-SIGTERM.js SIGTERM',
    'early-busy-SIGINT.js SIGINT ready',
    'idle-SIGHUP.js SIGHUP 0',
    'worker-SIGTERM.js SIGTERM',
    'busy-SIGTERM.js SIGTERM ready',
    'restart-SIGUSR2.js SIGUSR2',
    'busy-SIGALRM.js SIGALRM ready',
  ]);
});

test("the program's own signal handlers decide what happens", () => {
  const ready = `const timer = setInterval(() => {}, 1000);\nsetTimeout(() => process.send('ready'), 200);\n`;
  const programs = {
    'graceful-SIGTERM.js': `${ready} process.once('SIGTERM', () => setTimeout(() => {
        console.log('closed');
        clearInterval(timer);
        process.disconnect();
      }, 100));`,
    'raises-again-SIGINT.js': `${ready} process.on('SIGINT', function last() {
        console.log(process.listeners('SIGINT').length);
        process.off('SIGINT', last);
        process.kill(process.pid, 'SIGINT');
        console.log('after'); // never
      });`,
    'removed-SIGINT.js': `${ready} process.on('SIGINT', console.log);
      setTimeout(() => process.removeAllListeners('SIGINT'), 150);`,
  };
  assert.deepEqual(checkEndings(programs, KILL), [
    'graceful-SIGTERM.js 0 closed',
    'raises-again-SIGINT.js SIGINT 1',
    'removed-SIGINT.js SIGINT',
  ]);
});

test('mincov reports after Ctrl-C, and then ends as the command did', async () => {
  const root = makeProject({
    'main.js': `${COMMONJS} setInterval(() => {}, 1000); console.log(pick(true));`,
  });
  const { child, ended } = await startCovered(root, ['main.js']);
  process.kill(-child.pid, 'SIGINT');
  assert.deepEqual(await ended, { status: null, signal: 'SIGINT', stdout: 'first\n', stderr: '' });
  assertCovered(root, ['main.js']);
});

test('a process that never yields saves at intervals, so SIGKILL loses little', async () => {
  const root = makeProject({
    'main.js': `const fs = require('fs');
      fs.writeSync(1, String(process.pid));
      for (const until = Date.now() + 60000; Date.now() < until; );
      console.log('after'); // never`,
  });
  const { output, ended } = await startCovered(root, ['main.js'], ['--flush-interval=50']);
  const isSaved = () => readdirSync(join(root, '.mincov/hits')).some((name) => name.endsWith('.json'));
  for (let tries = 0; tries < 400 && !isSaved(); tries++) await sleep(50);
  process.kill(Number(output.stdout), 'SIGKILL');
  await ended;
  assert.deepEqual(missedLines(readReport(root)['main.js']), [4]);
});

test("WASI's exit in a worker ends the process in order, with every thread's hits", () => {
  // (import "wasi_snapshot_preview1" "proc_exit") (memory (export "memory") 1) (func (export "_start") (call 0 (i32.const 7)))
  const name = (text) => `${text.length.toString(16).padStart(2, '0')}${Buffer.from(text).toString('hex')}`;
  const module = `0061736d01000000 01080260017f00600000 022401${name('wasi_snapshot_preview1')}${name('proc_exit')}0000
    03020101 0503010001 071302${name('memory')}0200${name('_start')}0001 0a08010600410710000b`;
  const root = makeProject({
    'app.wasm': Buffer.from(module.replace(/\s/g, ''), 'hex'),
    'main.js': `process.on('exit', () =>
        console.log('listener')); // never
      new (require('worker_threads').Worker)('./job.js');
      for (;;);`,
    'job.js': `const wasi = new (require('node:wasi').WASI)({ version: 'preview1', returnOnExit: false });
      const compiled = new WebAssembly.Module(require('fs').readFileSync('app.wasm'));
      wasi.start(new WebAssembly.Instance(compiled, wasi.getImportObject()));
      console.log('after'); // never`,
  });
  // `--trace-exit` speaks only of an exit that goes through Node, which first stops V8's threads.
  const run = cover(root, ['node', '--no-warnings', '--trace-exit', 'main.js'], ['--wasm']);
  assert.deepEqual([run.status, run.stdout], [7, '']);
  assert.match(run.stderr, /Exited the environment with code 7/);
  const report = readReport(root);
  assert.deepEqual([missedLines(report['main.js']), missedLines(report['job.js'])], [[2], [4]]);
});

test('stubs of fs, timers and globals neither break mincov nor see it', () => {
  const files = {
    'main.js': `const fs = require('fs'), calls = [], { stringify } = JSON;
      const stub = (owner, names) => names.split(' ').forEach((name) => (owner[name] = () => calls.push(name)));
      stub(fs, 'writeFileSync renameSync mkdirSync existsSync statSync');
      stub(globalThis, 'setTimeout setInterval setImmediate btoa Date');
      stub(process, 'hrtime cwd uptime');
      stub(JSON, 'stringify');
      stub(Math, 'random');
      Object.prototype.extra = 1;
      require('./a.js').pick(true);
      process.on('worker', () => calls.push('worker'));
      process.on('exit', () => fs.writeSync(1, stringify([calls, Object.keys(globalThis).length])));
      process.chdir('..');
      delete globalThis.__mincov__;`,
    'a.js': COMMONJS,
  };
  assert.match(check(files, ['main.js']).stdout, /^\[\[\],\d+\]$/);
});

test('mincov holds nothing open and is absent from the list of globals', () => {
  const files = {
    'main.mjs': `import { pick } from './a.mjs';
      process.on('worker', console.log);
      setTimeout(() => console.log(pick(true), process.getActiveResourcesInfo(), Object.keys(globalThis)), 100);`,
    'a.mjs': ESM,
  };
  assert.equal(check(files, ['main.mjs']).status, 0);
});

test('a data folder that cannot be written is named, and the program goes on', () => {
  const root = makeProject({
    'main.js': `const fs = require('fs');
      fs.rmSync('.mincov', { recursive: true });
      fs.writeFileSync('.mincov', '');
      console.log(require('./a.js').pick(true));`,
    'a.js': COMMONJS,
  });
  const run = cover(root, ['node', 'main.js']);
  assert.equal(run.stdout, 'first\n');
  assert.match(run.stderr, /Cannot write .*\.mincov.*unwritable/);
  assert.doesNotMatch(run.stderr, /\n\s+at /);
});
