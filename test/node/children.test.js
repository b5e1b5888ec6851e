import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check } from './harness.js';

/** Each way to start it must run its own line. */
const job = (ways) =>
  ways.map((way) => `if (process.argv[2] === '${way}')\n  console.log('${way}');`).join('\n');

test('children are covered whatever environment they are given', () => {
  const ways = ['inherit', 'spawnSync', 'execFileSync', 'execSync', 'execFile', 'fork', 'cleared'];
  const files = {
    'main.mjs': `import { execFile, execFileSync, execSync, fork, spawnSync } from 'node:child_process';
      import { once } from 'node:events';
      import { promisify } from 'node:util';
      const node = process.execPath, stdio = 'inherit', env = Object.freeze({ NODE_OPTIONS: '--no-warnings' });
      spawnSync(node, ['job.cjs', 'inherit'], { stdio });
      spawnSync(node, ['job.cjs', 'spawnSync'], { stdio, env: {} });
      execFileSync(node, ['../job.cjs', 'execFileSync'], { stdio, env, cwd: 'elsewhere' });
      execSync(JSON.stringify(node) + ' job.cjs execSync', { stdio, env });
      console.log((await promisify(execFile)(node, ['job.cjs', 'execFile'], { env })).stdout.trim());
      await once(fork('job.cjs', ['fork'], { env: {} }), 'exit');
      process.env = {};
      console.log(spawnSync(node, ['job.cjs', 'cleared']).stdout.toString().trim());`,
    'job.cjs': job(ways),
    'elsewhere/.keep': '',
  };
  assert.equal(check(files, ['main.mjs']).stdout, `${ways.join('\n')}\n`);
});

test('workers are covered whatever options they are given', () => {
  const ways = ['plain', 'env', 'shared', 'execArgv', 'eval', 'subclass'];
  const files = {
    'main.mjs': `import { once } from 'node:events';
      import { SHARE_ENV, Worker } from 'node:worker_threads';
      const run = (way, options, file = './job.mjs', Kind = Worker) => once(new Kind(file, { argv: [way], ...options }), 'exit');
      await run('plain');
      await run('env', { env: {} });
      await run('shared', { env: SHARE_ENV });
      await run('execArgv', { execArgv: ['--no-warnings'] });
      await run('eval', { eval: true }, 'import("./job.mjs")');
      await run('subclass', { env: {} }, undefined, class extends Worker {});`,
    'job.mjs': job(ways),
  };
  assert.equal(check(files, ['main.mjs']).stdout, `${ways.join('\n')}\n`);
});

test('a worker keeps its hits however it is ended', () => {
  const files = {
    'main.js': `const { Worker } = require('worker_threads');
      const { once } = require('events');
      const start = (way, cell) => new Worker('./job.js', { workerData: { way, cell } });
      (async () => {
        for (const way of ['idle', 'busy', 'flood']) {
          const worker = start(way);
          await new Promise((resolve) => worker.on('message', (last) => last && resolve()));
          console.log(await worker.terminate());
        }
        const cell = new Int32Array(new SharedArrayBuffer(4));
        const silent = start('silent', cell);
        Atomics.wait(cell, 0, 0);
        await silent.terminate();
        console.log((await once(start('throws'), 'error'))[0].message);
        await once(start('outlives'), 'message');
        process.exit();
      })();`,
    'job.js': `const { parentPort, workerData: { way, cell } } = require('worker_threads');
      setInterval(() => {}, 1000);
      if (way === 'idle' || way === 'outlives') parentPort.postMessage(true);
      if (way === 'idle')
        globalThis.after = 'idle';
      if (way === 'outlives')
        globalThis.after = 'outlives';
      if (way === 'busy')
        for (parentPort.postMessage(true); ; );
      if (way === 'flood') {
        for (let count = 0; count < 20000; count++) parentPort.postMessage(false);
        parentPort.postMessage(true);
      }
      if (way === 'silent')
        Atomics.store(cell, 0, 1), Atomics.notify(cell, 0);
      if (way === 'throws')
        throw new Error('thrown');`,
  };
  assert.equal(check(files, ['main.js']).stdout, '1\n1\n1\nthrown\n');
});

test("Node's test runner is covered in each of its processes", () => {
  const testOf = (call) => `require('node:test')('case', () => { require('../lib.js').${call}; });`;
  const files = {
    'lib.js': `exports.one = () =>\n 1;\nexports.two = () =>\n 2;\nexports.three = () =>\n 3; // never`,
    'test/one.test.js': testOf('one()'),
    'test/two.test.js': testOf('two()'),
  };
  assert.equal(check(files, ['--test', '--test-reporter=dot']).stdout, '..\n');
});
