/**
 * Runs builds of a module through its package's own glue code.
 * Usage: node run-wasm.js <time|compile|count> <rounds> <JSON: files, by module and then by model>
 */
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { WORKLOADS } from '../../test/wasm/workloads.js';
import { interleave } from './figures.js';

const [task, rounds, builds] = [process.argv[2], Number(process.argv[3]), JSON.parse(process.argv[4])];
/** Short rounds, since many of them tell more than a few long ones. */
const TIMED_SIZES = { 'sql.js': 1000, 'quickjs-emscripten': 1200, 'resvg-wasm': 100 };
const COUNTED_SIZES = { 'sql.js': 100, 'quickjs-emscripten': 120, 'resvg-wasm': 40 };
const WARM_UP_ROUNDS = 5;

// All builds must take the same paths, and sql.js names its database at random.
Math.random = () => 0.5;
Date.now = () => 1e12;

async function load(name, wasmBinary, module = new WebAssembly.Module(wasmBinary)) {
  const { instantiate } = WebAssembly;
  let instance;
  WebAssembly.instantiate = async (_, imports) => ({
    module,
    instance: (instance = new WebAssembly.Instance(module, imports)),
  });
  const work = await WORKLOADS[name]({ wasmBinary });
  WebAssembly.instantiate = instantiate;
  return { module, instance, work };
}

function hasHits({ exports }) {
  const reader = Object.keys(exports).find((name) => /^__mincov_\w+_\d+$/.test(name));
  return Array.from({ length: reader.split('_').at(-1) }, (_, probe) => exports[reader](probe)).includes(1);
}

/** Returns the milliseconds of each round, by model. */
async function time(name, files) {
  const models = Object.keys(files);
  const loaded = {};
  for (const model of models) loaded[model] = await load(name, readFileSync(files[model]));
  const expected = loaded.plain.work(TIMED_SIZES[name]);
  const timeOnce = (model) => {
    const start = performance.now();
    const result = loaded[model].work(TIMED_SIZES[name]);
    const elapsed = performance.now() - start;
    assert.deepEqual(result, expected);
    return elapsed;
  };
  for (let round = 0; round < WARM_UP_ROUNDS; round++) {
    interleave(models, 1, timeOnce);
    // The optimising compiler works on other threads, and needs the time.
    await pause(300);
  }
  const times = interleave(models, rounds, timeOnce);
  for (const model of models)
    assert.ok(model === 'plain' || hasHits(loaded[model].instance), `${name} has no hits`);
  return times;
}

/** Compiling under valgrind would take minutes, so the machine code is made beforehand. */
async function compile(name, files) {
  for (const file of Object.values(files)) {
    const { module, work } = await load(name, readFileSync(file));
    work(COUNTED_SIZES[name]);
    writeFileSync(
      `${file}.${process.version}`,
      Buffer.from(engineFunction('SerializeWasmModule(a)')(module)),
    );
  }
}

/** Reading `process.ppid` makes valgrind print its count: once for the loading, and once for each round. */
async function count(name, files) {
  for (const file of Object.values(files)) {
    const [bytes, code] = [readFileSync(file), new Uint8Array(readFileSync(`${file}.${process.version}`))];
    const module = engineFunction('DeserializeWasmModule(a, b)')(code.buffer, bytes);
    assert.ok(module, 'the engine refused its own machine code');
    const { work } = await load(name, bytes, module);
    for (let round = 0; round <= rounds; round++) {
      if (round > 0) work(COUNTED_SIZES[name]);
      void process.ppid;
    }
  }
}

function engineFunction(call) {
  return new Function('a', 'b', `return %${call}`);
}

const results = {};
for (const [name, files] of Object.entries(builds))
  results[name] = await { time, compile, count }[task](name, files);
console.log(JSON.stringify(results));
