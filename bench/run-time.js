/**
 * Time and instructions over a plain run, on Node 20 and 24. Also draws the README's chart.
 * Usage: [time | instructions] [--full]. `--full` takes more samples and fills every cell, in about an hour.
 */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { hashSource } from '../dist/data/hash.js';
import { writeAtomically } from '../dist/data/store.js';
import { installNode } from '../test/support/packages.js';
import { checkout, makeProject } from '../test/support/project.js';
import { libraries } from '../test/support/workloads.js';
import { allWorkloads, kernel } from './support/all-workloads.js';
import { drawChart } from './support/chart.js';
import { geometricMean, interleaveAsync, median, printTable, ratios, withSpread } from './support/figures.js';
import { printInstructions } from './support/instruction-table.js';
import { instrumenters, mincov } from './support/instrumenters.js';
import { startContender } from './support/turns.js';

const {
  values: { full },
  positionals: [only],
} = parseArgs({ options: { full: { type: 'boolean' } }, allowPositionals: true });

/** Two processes compile the same code to speeds that differ by several percent. */
const SETS = full ? 4 : 2;
const ROUNDS = full ? 11 : 5;
const WARM_UP_ROUNDS = full ? 6 : 4;
const V8 = 'V8 coverage (c8)';
/** Its distance from 1 shows the noise. */
const CONTROL = 'Plain again';
const untouched = (source) => source;

const BUILDS = {
  plain: untouched,
  [CONTROL]: untouched,
  mincov: await mincov(),
  '`--compact`': await mincov({ compact: true }),
  ...(full && {
    '`--exits calls`': await mincov({ exits: 'calls' }),
    '`--exits explicit`': await mincov({ exits: 'explicit' }),
    '`--placement every`': await mincov({ placement: 'every' }),
  }),
  Istanbul: keepingOutput(await instrumenters['istanbul-lib-instrument']()),
  [V8]: untouched,
};
const names = Object.keys(BUILDS);
/** Istanbul alone takes a minute to instrument typescript.js. */
const timed = full ? allWorkloads : [...libraries, kernel];
const root = makeProject();
const buildPath = (workload, name) =>
  join(root, `${allWorkloads.indexOf(workload)}-${names.indexOf(name)}.cjs`);

function v8Covered(folder, file) {
  const { result } = JSON.parse(readFileSync(join(folder, readdirSync(folder)[0]), 'utf8'));
  rmSync(folder, { recursive: true });
  return result.some(
    ({ url, functions }) => url.endsWith(file) && functions.some(({ isBlockCoverage }) => isBlockCoverage),
  );
}

async function start(node, workload, name) {
  const file = buildPath(workload, name);
  const env = { ...process.env, NODE_V8_COVERAGE: name === V8 ? join(root, 'v8') : undefined };
  const { ask, stop } = await startContender('time-workload.js', [workload.name, file], {
    execPath: node,
    env,
  });
  const finish = async () => {
    const hasCoverage = await ask('coverage');
    await stop();
    if (name === 'plain' || name === CONTROL) return;
    assert.ok(name === V8 ? v8Covered(env.NODE_V8_COVERAGE, file) : hasCoverage, `${name} gave no coverage`);
  };
  return { ask, finish };
}

async function measureSet(node, workload) {
  const contenders = await Promise.all(names.map((name) => start(node, workload, name)));
  const results = new Set();
  const takeTurn = async (name) => {
    const { milliseconds, result } = await contenders[names.indexOf(name)].ask('time');
    assert.equal(results.add(result).size, 1, `${name} changed the result of ${workload.name}`);
    return milliseconds;
  };
  await interleaveAsync(names, WARM_UP_ROUNDS, takeTurn);
  const times = await interleaveAsync(names, ROUNDS, takeTurn);
  for (const { finish } of contenders) await finish();
  return times;
}

async function measure(node, workload) {
  const sets = [];
  while (sets.length < SETS) sets.push(await measureSet(node, workload));
  return Object.fromEntries(names.map((name) => [name, sets.flatMap((times) => times[name])]));
}

/** Istanbul is slow, so its output is kept for the next run. */
function keepingOutput(build) {
  const { version } = createRequire(import.meta.url)('istanbul-lib-instrument/package.json');
  return (source) => {
    const file = join(tmpdir(), `mincov-istanbul-${version}-${hashSource(source)}.cjs`);
    if (!existsSync(file)) writeAtomically(file, build(source));
    return readFileSync(file, 'utf8');
  };
}

/** Prints one Node's table, and returns the chart's bars. */
async function printTimes(node, version) {
  const contenders = names.slice(1);
  const measured = [];
  for (const workload of timed) {
    const times = await measure(node, workload);
    measured.push({
      workload,
      plain: median(times.plain),
      ratios: contenders.map((name) => ratios(times[name], times.plain)),
    });
  }
  const averaged = measured.filter(({ workload }) => workload !== kernel);
  const means = contenders.map((_, column) =>
    geometricMean(averaged.map((row) => median(row.ratios[column]))),
  );
  const rows = measured.map((row) => [
    row.workload.name,
    row.plain.toFixed(0),
    ...row.ratios.map((values) => withSpread(values)),
  ]);
  rows.splice(-1, 0, ['**Geometric mean**', '', ...means.map((mean) => `**${mean.toFixed(2)}**`)]);
  printTable(`Run time over a plain run, Node ${version}`, ['Workload', 'Plain (ms)', ...contenders], rows);
  return {
    title: `Node ${version.split('.')[0]}`,
    bars: ['mincov', 'Istanbul', V8].map((name) => [name, means[contenders.indexOf(name)]]),
  };
}

const nodes = [20, 24].map((major) => {
  const node = installNode(major);
  return [node, execFileSync(node, ['--version'], { encoding: 'utf8' }).trim().slice(1)];
});

if (only !== 'instructions') {
  for (const workload of timed) {
    const source = readFileSync(workload.file, 'utf8');
    for (const name of names) writeFileSync(buildPath(workload, name), BUILDS[name](source));
  }
  const groups = [await printTimes(...nodes[0]), await printTimes(...nodes[1])];
  writeFileSync(join(checkout, 'docs/images/run-time.svg'), drawChart(groups, timed.length - 1));
}

if (only !== 'time') {
  const share = full ? 1 : 0.25;
  await printInstructions(...nodes[0], { share, details: full ? 'all' : 'some' });
  await printInstructions(...nodes[1], { share, details: full ? 'all' : 'none' });
}
