/**
 * What probes cost in real WebAssembly modules under each exit model, beside probing every block, and what
 * instrumenting costs. Usage: node bench/wasm.js [rounds]
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { instrumentWasm } from '../dist/wasm/index.js';
import { firedProbes, fixtures } from '../test/wasm/support.js';
import { MODULES, WORKLOADS } from '../test/wasm/workloads.js';

const ROUNDS = Number(process.argv[2] ?? 41);
const WARM_UP_ROUNDS = 8;
/** Each takes about a tenth of a second. */
const SIZES = { 'sql.js': 1000, 'quickjs-emscripten': 1500, 'resvg-wasm': 1500 };
const MODELS = {
  'every block': { placement: 'every' },
  anywhere: { exits: 'anywhere' },
  calls: { exits: 'calls' },
  explicit: { exits: 'explicit' },
};

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
const percent = (ratio) => `${ratio < 1 ? '−' : '+'}${Math.abs(100 * (ratio - 1)).toFixed(1)}%`;

function printTable(header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`${lines.join('\n')}\n`);
}

/** Loads the bytes through the package's own glue code, and catches the instance on its way there. */
async function load(name, wasmBinary) {
  const { instantiate } = WebAssembly;
  let instance;
  WebAssembly.instantiate = (...args) =>
    instantiate(...args).then((made) => ((instance = made.instance ?? made), made));
  const work = await WORKLOADS[name]({ wasmBinary });
  WebAssembly.instantiate = instantiate;
  return { instance, work: () => work(SIZES[name]), times: [] };
}

async function measureModule(name) {
  const original = readFileSync(MODULES[name]);
  const plain = await load(name, original);
  const probed = [];
  for (const [model, options] of Object.entries(MODELS)) {
    const { bytes, plan } = instrumentWasm(original, options);
    probed.push({ model, bytes, plan, ...(await load(name, bytes)) });
  }
  const all = [plain, ...probed];
  const expected = plain.work();
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const turn of all.keys()) {
      const contender = all.at((turn + round) % all.length);
      const start = performance.now();
      const result = contender.work();
      if (round >= 0) contender.times.push(performance.now() - start);
      assert.deepEqual(result, expected);
    }
    // The optimising compiler works on other threads, and needs the time.
    if (round < 0) await new Promise((done) => setTimeout(done, 300));
  }
  return probed.map(({ model, bytes, plan, instance, times }) => {
    assert.ok(firedProbes(instance, plan).includes(1), `${name} ran without its probes`);
    const ratios = times.map((time, round) => time / plain.times[round]);
    const share = (plan.probes / plan.files[0].statements.length).toFixed(2);
    const spread = `${percent(quantile(ratios, 0.25))} to ${percent(quantile(ratios, 0.75))}`;
    const size = percent(bytes.length / original.length);
    return [
      name,
      model,
      plan.probes.toLocaleString('en'),
      share,
      size,
      percent(quantile(ratios, 0.5)),
      spread,
    ];
  });
}

function measureInstrumenting(name) {
  const once = () =>
    JSON.parse(execFileSync(process.execPath, [join(fixtures, 'instrument-once.mjs'), MODULES[name]]));
  const { bytes, milliseconds, peakBytes } = [once(), once(), once()].sort(
    (a, b) => a.milliseconds - b.milliseconds,
  )[1];
  const perByte = (1e6 * milliseconds) / bytes;
  return [
    name,
    `${(bytes / 1e6).toFixed(1)} MB`,
    `${milliseconds.toFixed(0)} ms`,
    `${perByte.toFixed(0)} ns`,
    `${(peakBytes / 1e6).toFixed(0)} MB`,
  ];
}

const rows = [];
for (const name of Object.keys(SIZES)) rows.push(...(await measureModule(name)));
console.log(`Node ${process.versions.node}. Run time is the median of ${ROUNDS} interleaved rounds.\n`);
printTable(['Module', 'Model', 'Probes', 'Per block', 'Size', 'Run time', 'Middle half of the rounds'], rows);
console.log('Instrumenting, in a new process (median of three).\n');
printTable(
  ['Module', 'Size', 'Time', 'Per byte', 'Peak memory'],
  ['sql.js', 'resvg-wasm', 'esbuild-wasm'].map(measureInstrumenting),
);
