/**
 * What probes cost in real WebAssembly modules under each exit model, beside probing every block, and what
 * instrumenting costs. Usage: node bench/wasm.js [rounds]
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { instrumentWasm } from '../dist/wasm/index.js';
import { firedProbes, fixtures } from '../test/wasm/support.js';
import { MODULES, WORKLOADS } from '../test/wasm/workloads.js';
import { interleave, median, printTable, ratios, withSpread } from './support/figures.js';

const ROUNDS = Number(process.argv[2] ?? 121);
const WARM_UP_ROUNDS = 8;
/** Short rounds, since many of them tell more than a few long ones. */
const SIZES = { 'sql.js': 1000, 'quickjs-emscripten': 1200, 'resvg-wasm': 100 };
const MODELS = {
  'every block': { placement: 'every' },
  anywhere: { exits: 'anywhere' },
  calls: { exits: 'calls' },
  explicit: { exits: 'explicit' },
};

const percent = (ratio) => `${ratio < 1 ? '−' : '+'}${Math.abs(100 * (ratio - 1)).toFixed(1)}%`;

/** Loads the bytes through the package's own glue code, and catches the instance on its way there. */
async function load(name, wasmBinary) {
  const { instantiate } = WebAssembly;
  let instance;
  WebAssembly.instantiate = (...args) =>
    instantiate(...args).then((made) => ((instance = made.instance ?? made), made));
  const work = await WORKLOADS[name]({ wasmBinary });
  WebAssembly.instantiate = instantiate;
  return { instance, work: () => work(SIZES[name]) };
}

async function measureModule(name) {
  const original = readFileSync(MODULES[name]);
  const contenders = { plain: await load(name, original) };
  for (const [model, options] of Object.entries(MODELS)) {
    const { bytes, plan } = instrumentWasm(original, options);
    contenders[model] = { bytes, plan, ...(await load(name, bytes)) };
  }
  const expected = contenders.plain.work();
  const time = (model) => {
    const start = performance.now();
    const result = contenders[model].work();
    const elapsed = performance.now() - start;
    assert.deepEqual(result, expected);
    return elapsed;
  };
  for (let round = 0; round < WARM_UP_ROUNDS; round++) {
    interleave(Object.keys(contenders), 1, time);
    // The optimising compiler works on other threads, and needs the time.
    await pause(400);
  }
  const times = interleave(Object.keys(contenders), ROUNDS, time);
  const overheads = (model) => ({
    size: contenders[model].bytes.length / original.length,
    time: ratios(times[model], times.plain),
  });
  const baseline = overheads('every block');
  const cut = (ratio, base) => `${(100 * (1 - (ratio - 1) / (base - 1))).toFixed(0)}%`;
  return Object.keys(MODELS).map((model) => {
    const { plan, instance } = contenders[model];
    assert.ok(firedProbes(instance, plan).includes(1), `${name} ran without its probes`);
    const { size, time: slowdown } = overheads(model);
    const share = (plan.probes / plan.files[0].statements.length).toFixed(2);
    const cuts = [cut(size, baseline.size), cut(median(slowdown), median(baseline.time))];
    return [
      name,
      model,
      plan.probes.toLocaleString('en'),
      share,
      percent(size),
      withSpread(slowdown, 3),
      ...cuts,
    ];
  });
}

function measureInstrumenting(name) {
  const args = [join(fixtures, 'instrument-once.mjs'), MODULES[name]];
  const runs = [0, 1, 2].map(() => JSON.parse(execFileSync(process.execPath, args)));
  const [bytes, time, peak] = ['bytes', 'milliseconds', 'peakBytes'].map((key) =>
    median(runs.map((run) => run[key])),
  );
  const megabytes = (count) => `${(count / 1e6).toFixed(1)} MB`;
  return [
    name,
    megabytes(bytes),
    `${time.toFixed(0)} ms`,
    `${((1e6 * time) / bytes).toFixed(0)} ns`,
    megabytes(peak),
  ];
}

// First, because on Linux a child's peak memory starts at its parent's size.
const instrumenting = ['sql.js', 'resvg-wasm', 'esbuild-wasm'].map(measureInstrumenting);
const rows = [];
for (const name of Object.keys(SIZES)) rows.push(...(await measureModule(name)));
printTable(
  `WebAssembly on Node ${process.versions.node}: probes and what they cost (${ROUNDS} rounds)`,
  [
    'Module',
    'Model',
    'Probes',
    'Per block',
    'Size',
    'Time over a plain run',
    'Size overhead cut',
    'Time overhead cut',
  ],
  rows,
);
printTable(
  'WebAssembly: instrumenting in a new process (median of three)',
  ['Module', 'Size', 'Time', 'Per byte', 'Peak memory'],
  instrumenting,
);
