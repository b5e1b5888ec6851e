/** Run time over a plain run, on Node 20 and 24. Also draws the README's chart. Usage: [rounds] */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installNode } from '../test/support/packages.js';
import { checkout, makeProject } from '../test/support/project.js';
import { allWorkloads, kernel } from './support/all-workloads.js';
import { drawChart } from './support/chart.js';
import { geometricMean, interleave, median, printTable, ratios, withSpread } from './support/figures.js';
import { instrumenters, mincov } from './support/instrumenters.js';

const ROUNDS = Number(process.argv[2] ?? 7);
const V8 = 'V8 coverage (c8)';
const untouched = (source) => source;

const BUILDS = {
  plain: untouched,
  mincov: await mincov(),
  '`--exits calls`': await mincov({ exits: 'calls' }),
  '`--exits explicit`': await mincov({ exits: 'explicit' }),
  '`--placement every`': await mincov({ placement: 'every' }),
  Istanbul: await instrumenters['istanbul-lib-instrument'](),
  [V8]: untouched,
};
const names = Object.keys(BUILDS);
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

function measure(node, workload, name, results) {
  const file = buildPath(workload, name);
  const env = { ...process.env, NODE_V8_COVERAGE: name === V8 ? join(root, 'v8') : undefined };
  const printed = execFileSync(
    node,
    [join(checkout, 'bench/support/time-workload.js'), workload.name, file],
    { env },
  );
  const { milliseconds, result, fired } = JSON.parse(printed);
  assert.equal(results.add(result).size, 1, `${name} changed the result of ${workload.name}`);
  assert.ok(
    name === 'plain' || (name === V8 ? v8Covered(env.NODE_V8_COVERAGE, file) : fired > 0),
    `${name} gave no coverage`,
  );
  return milliseconds;
}

/** Prints one Node's table, and returns the chart's bars. */
function compareOn(major) {
  const node = installNode(major);
  const contenders = names.slice(1);
  const measured = allWorkloads.map((workload) => {
    const results = new Set();
    const times = interleave(names, ROUNDS, (name) => measure(node, workload, name, results));
    return {
      workload,
      plain: median(times.plain),
      ratios: contenders.map((name) => ratios(times[name], times.plain)),
    };
  });
  const libraries = measured.filter(({ workload }) => workload !== kernel);
  const meanByRound = (column) =>
    Array.from({ length: ROUNDS }, (_, round) =>
      geometricMean(libraries.map((row) => row.ratios[column][round])),
    );
  const means = contenders.map((_, column) => meanByRound(column));
  const rows = measured.map((row) => [
    row.workload.name,
    row.plain.toFixed(0),
    ...row.ratios.map((values) => withSpread(values)),
  ]);
  rows.splice(-1, 0, ['**Geometric mean**', '', ...means.map((values) => `**${withSpread(values)}**`)]);
  const version = execFileSync(node, ['--version'], { encoding: 'utf8' }).trim().slice(1);
  printTable(`Run time over a plain run, Node ${version}`, ['Workload', 'Plain (ms)', ...contenders], rows);
  return {
    title: `Node ${major}`,
    bars: ['mincov', 'Istanbul', V8].map((name) => [name, median(means[contenders.indexOf(name)])]),
  };
}

for (const workload of allWorkloads) {
  const source = readFileSync(workload.file, 'utf8');
  for (const name of names) writeFileSync(buildPath(workload, name), BUILDS[name](source));
}
writeFileSync(join(checkout, 'docs/images/run-time.svg'), drawChart([20, 24].map(compareOn)));
