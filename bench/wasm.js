/**
 * What probes cost in real WebAssembly modules under each exit model, beside probing every block, and what
 * instrumenting costs. Usage: node bench/wasm.js [rounds]
 */
import { execFile, execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { instrumentWasm } from '../dist/wasm/index.js';
import { installNode } from '../test/support/packages.js';
import { makeProject } from '../test/support/project.js';
import { fixtures } from '../test/wasm/support.js';
import { MODULES } from '../test/wasm/workloads.js';
import { median, printTable, ratios, withSpread } from './support/figures.js';
import { onAllCores, STEADY_NODE } from './support/instructions.js';

const ROUNDS = Number(process.argv[2] ?? 25);
const COUNTED_ROUNDS = 2;
const NODES = [20, 24];
const NAMES = ['sql.js', 'quickjs-emscripten', 'resvg-wasm'];
const MODELS = {
  'every block': { placement: 'every' },
  anywhere: { exits: 'anywhere' },
  calls: { exits: 'calls' },
  explicit: { exits: 'explicit' },
};
const COUNTED_MODELS = ['plain', 'every block', 'anywhere'];
const RUNNER = fileURLToPath(new URL('support/run-wasm.js', import.meta.url));
/** With these, the only machine code that Node makes is optimised WebAssembly. */
const COUNTING_FLAGS = [
  ...STEADY_NODE,
  '--allow-natives-syntax',
  '--no-liftoff',
  '--max-optimized-bytecode-size=0',
  '--no-sparkplug',
  '--no-maglev',
  '--no-short-builtin-calls',
];

const root = makeProject();
const run = promisify(execFile);
const fileOf = (name, model) => join(root, `${name} ${model}.wasm`);
const filesOf = (name, models) => Object.fromEntries(models.map((model) => [model, fileOf(name, model)]));
const runnerArguments = (task, rounds, models) => [
  RUNNER,
  task,
  String(rounds),
  JSON.stringify(Object.fromEntries(NAMES.map((name) => [name, filesOf(name, models)]))),
];

/** Writes the builds of a module, and returns the cells that describe each. */
function build(name) {
  const original = readFileSync(MODULES[name]);
  const compressed = gzipSync(original).length;
  writeFileSync(fileOf(name, 'plain'), original);
  return Object.entries(MODELS).map(([model, options]) => {
    const { bytes, plan } = instrumentWasm(original, options);
    writeFileSync(fileOf(name, model), bytes);
    const shares = [
      plan.probes / plan.files[0].statements.length,
      bytes.length / original.length,
      gzipSync(bytes).length / compressed,
    ];
    return [name, model, plan.probes.toLocaleString('en'), ...shares.map((share) => share.toFixed(2))];
  });
}

function time(version) {
  return JSON.parse(
    execFileSync(installNode(version), runnerArguments('time', ROUNDS, ['plain', ...Object.keys(MODELS)])),
  );
}

/** Sums the instructions that belong to no file, which leaves out the glue code and the garbage collector. */
function countGeneratedCode(profile) {
  const parts = profile.split(/^ob=/m).filter((part) => part.startsWith('???'));
  const ownCosts = parts
    .join('')
    .replace(/^calls=.*\n.*/gm, '')
    .matchAll(/^[\d+*-]\S* (\d+)/gm);
  return [...ownCosts].reduce((sum, [, cost]) => sum + Number(cost), 0);
}

/** Callgrind can count parts of a run, so one process serves all builds: starting Node under it takes seconds. */
async function count(version) {
  const [node, output] = [installNode(version), join(root, `counts-${version}`)];
  await run(node, [...COUNTING_FLAGS, ...runnerArguments('compile', 0, COUNTED_MODELS)]);
  const tool = [
    '--tool=callgrind',
    '--compress-strings=no',
    '--dump-before=uv_os_getppid',
    `--callgrind-out-file=${output}`,
  ];
  await run('valgrind', [
    ...tool,
    node,
    ...COUNTING_FLAGS,
    ...runnerArguments('count', COUNTED_ROUNDS, COUNTED_MODELS),
  ]);
  let part = 0;
  const readPart = () => countGeneratedCode(readFileSync(`${output}.${++part}`, 'utf8'));
  const readRounds = () => Array.from({ length: 1 + COUNTED_ROUNDS }, readPart).slice(1);
  const readModule = () => Object.fromEntries(COUNTED_MODELS.map((model) => [model, readRounds()]));
  return Object.fromEntries(NAMES.map((name) => [name, readModule()]));
}

function measureInstrumenting(name) {
  const args = [join(fixtures, 'instrument-once.mjs'), MODULES[name]];
  const runs = [0, 1, 2].map(() => JSON.parse(execFileSync(process.execPath, args)));
  const [[bytes], times, peaks] = ['bytes', 'milliseconds', 'peakBytes'].map((key) =>
    runs.map((each) => each[key]),
  );
  const megabytes = (size) => `${(size / 1e6).toFixed(1)} MB`;
  return [
    name,
    megabytes(bytes),
    `${withSpread(times, 0)} ms`,
    `${((1e6 * median(times)) / bytes).toFixed(0)} ns`,
    megabytes(median(peaks)),
  ];
}

// First, because on Linux a child's peak memory starts at its parent's size.
const instrumenting = ['sql.js', 'resvg-wasm', 'esbuild-wasm'].map(measureInstrumenting);
const builds = NAMES.flatMap(build);
const figures = [...NODES.map(time), ...(await onAllCores(NODES, count))];
const overPlain = (rounds, model) =>
  rounds[model] ? withSpread(ratios(rounds[model], rounds.plain), 3) : '';
printTable(
  `WebAssembly: probes, and what they cost over a plain build (${ROUNDS} timed rounds, ${COUNTED_ROUNDS} counted)`,
  [
    'Module',
    'Model',
    'Probes',
    'Per block',
    'Size',
    'Gzipped',
    ...['Time', 'Instructions'].flatMap((what) => NODES.map((version) => `${what}, Node ${version}`)),
  ],
  builds.map((cells) => [...cells, ...figures.map((byName) => overPlain(byName[cells[0]], cells[1]))]),
);
printTable(
  'WebAssembly: instrumenting in a new process (three runs)',
  ['Module', 'Size', 'Time', 'Per byte', 'Peak memory'],
  instrumenting,
);
