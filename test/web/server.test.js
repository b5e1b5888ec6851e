/** The runtime in a server that was instrumented beforehand. */
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { snippet } from '../support/docs.js';
import { makeProject, runMincov, runUnmeasured, succeeded } from '../support/project.js';
import { missedByFile } from './support.js';

test('snapshots in a log can be merged', () => {
  const main = `import { sender } from './log-coverage.js';
    console.log('listening');
    await sender.flush();
    if (process.argv[2])
      console.log('never');
    console.log('{"level":"info"}');
    await sender.stop();`;
  const root = makeProject(
    {
      'package.json': '{ "type": "module" }',
      'src/main.js': main,
      'src/log-coverage.js': snippet('production.md', 'src/log-coverage.js'),
    },
    ['mincov'],
  );
  succeeded(runMincov(root, ['instrument', 'src', 'dist']));
  writeFileSync(join(root, 'server.log'), succeeded(runUnmeasured(root, ['dist/main.js'])).stdout);
  succeeded(runMincov(root, ['merge', 'server.log']));
  assert.deepEqual(missedByFile(root), { 'src/log-coverage.js': [], 'src/main.js': [4, 5] });
});

/** `(func (export "a") nop) (func (export "b") nop) (func (export "c") nop) (func (export "d") nop)` */
const FOUR_FUNCTIONS = [
  '0061736d01000000',
  '010401600000',
  '03050400000000',
  '071104 01610000 01620001 01630002 01640003',
  '0a1104 0300010b 0300010b 0300010b 0300010b',
];

test('WebAssembly instances count, whether registered or watched', () => {
  const bytes = Buffer.from(FOUR_FUNCTIONS.join('').replaceAll(' ', ''), 'hex');
  const root = makeProject({ 'package.json': '{}', 'four.wasm': bytes }, ['mincov']);
  succeeded(runMincov(root, ['instrument', 'four.wasm', 'probed.wasm']));
  const program = `
    import { readFileSync, writeFileSync } from 'node:fs';
    import { registerWasm, takeSnapshot, watchWasm } from 'mincov/runtime';
    const bytes = readFileSync('probed.wasm');
    const module = new WebAssembly.Module(bytes);
    const instance = new WebAssembly.Instance(module);
    registerWasm(instance);
    instance.exports.a();
    watchWasm();
    (await WebAssembly.instantiate(module)).exports.b();
    const response = new Response(bytes, { headers: { 'content-type': 'application/wasm' } });
    (await WebAssembly.instantiateStreaming(response)).instance.exports.c();
    (await WebAssembly.instantiate(readFileSync('four.wasm'))).instance.exports.d();
    writeFileSync('hits.json', JSON.stringify(takeSnapshot()));`;
  succeeded(runUnmeasured(root, ['--input-type=module', '-e', program]));
  succeeded(runMincov(root, ['merge', 'hits.json']));
  const { stdout } = succeeded(runMincov(root, ['report', '--reporter', 'never-ran']));
  assert.match(stdout, /^Lines.*\n +\d+ +\$?d .*\n\n1 of 4 functions never ran/);
});
