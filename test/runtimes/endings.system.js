/** Hits survive however a process or a worker ends, or mincov says that they have not. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check, PICK, RUNTIMES } from './harness.js';

/** Runs each child in turn, sends it the signal in its name once it speaks, and prints how it ended. */
const PARENT = `import { spawn } from 'node:child_process';
  import { once } from 'node:events';
  const [command, scripts] = JSON.parse(process.argv[2]);
  for (const script of scripts) {
    const child = spawn(command[0], [...command.slice(1), script], { stdio: ['ignore', 'pipe', 'ignore'] });
    const [signal] = script.match(/^SIG[A-Z]+/) ?? [];
    child.stdout.once('data', () => signal && child.kill(signal)).pipe(process.stdout, { end: false });
    console.log(script, ...(await once(child, 'close')));
  }`;

function checkChildren(command, children, options) {
  const argument = JSON.stringify([command, Object.keys(children)]);
  return check({ ...children, 'test/parent.mjs': PARENT }, ['node', 'test/parent.mjs', argument], options);
}

const WAIT = `setInterval(() => {}, 1000);\nconsole.log('ready');`;

for (const [name, command] of Object.entries(RUNTIMES)) {
  test(`${name} saves at exit calls, uncaught errors and signals`, () => {
    const { stdout } = checkChildren(command, {
      'listener.mjs': `process.on('exit', () => {
        console.log('bye');
      });`,
      'rejects.mjs': `await 0;\nPromise.reject(new Error('no'));`,
      'throws.mjs': `setTimeout(() => {
        null.field;
        console.log('after'); // never
      });`,
      'self.mjs': `process.kill(process.pid, 'SIGTERM');\nconsole.log('after'); // never`,
      'SIGINT.mjs': WAIT,
      'SIGTERM-handled.mjs': `process.once('SIGTERM', () => {
        setTimeout(() => process.exit(7), 100);
      });\n${WAIT}`,
    });
    assert.match(stdout, /throws.mjs 1 null.*SIGINT.mjs null SIGINT.*handled.mjs 7 null/s);
  });

  test(`${name} is still ended by a signal in a busy loop, and mincov says what is lost`, () => {
    const busy = { 'SIGTERM.mjs': `console.log('ready');\nfor (;;);` };
    const { stdout } = checkChildren(command, busy, {
      covered: [],
      warnings: ['unsaved-end', 'no-coverage'],
    });
    assert.match(stdout, /null SIGTERM/);
  });
}

const WORKERS = {
  'main.ts': `import { Worker as NodeWorker } from 'node:worker_threads';
    const answer = (worker: Worker) => new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    const [ended, left] = ['./ended.ts', './left.ts'].map((file) => new Worker(import.meta.resolve(file), { type: 'module' }));
    const answers = Promise.all([answer(ended), answer(left)]);
    ended.postMessage('early');
    console.log(await answers);
    ended.terminate();
    const thread = new NodeWorker(new URL('./thread.cjs', import.meta.url), { workerData: 20, env: {} });
    thread.on('message', console.log).on('exit', () => process.exit());`,
  'ended.ts': `import { pick } from './pick.ts';
    self.onmessage = ({ data }) => {
      postMessage([data, pick(true), import.meta.main].join());
      globalThis.later = 1;
    };`,
  'left.ts': `await new Promise((resolve) => setTimeout(resolve));
    postMessage(globalThis.location?.href.split('/').at(-1));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    self.onmessage = null; // never`,
  'thread.cjs': `const { parentPort, workerData } = require('node:worker_threads');
    parentPort.postMessage([workerData + 1, require.main === module].join());
    setTimeout(() => {
      globalThis.later = 1;
    });`,
  'pick.ts': PICK,
};

for (const command of [RUNTIMES.bun, ['deno', 'run', '--allow-read=.']]) {
  test(`workers are covered, however they end: ${command.join(' ')}`, () => {
    assert.match(check(WORKERS, [...command, 'main.ts']).stdout, /early,first.*21/s);
  });
}
