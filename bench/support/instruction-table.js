/** The instructions of a whole process that loads a library and uses it, over those with the plain library. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeProject } from '../../test/support/project.js';
import { workloads } from '../../test/support/workloads.js';
import { geometricMean, printTable } from './figures.js';
import { countInstructions, onAllCores, STEADY_NODE } from './instructions.js';
import { mincov } from './instrumenters.js';
import { subsetBuilds } from './subsets.js';

const SCRIPT = fileURLToPath(new URL('run-workload.js', import.meta.url));
const CONTROL = 'Plain again';
/** Valgrind is slow, so a quick run gives only these the columns after the first. */
const IN_DETAIL = ['js-yaml', 'pako'];

async function buildsOf(workload, isDetailed) {
  const plain = readFileSync(workload.file, 'utf8');
  const builds = { plain, mincov: (await mincov())(plain) };
  return isDetailed ? { ...builds, ...subsetBuilds(workload), [CONTROL]: plain } : builds;
}

async function count(node, { workload, name, code }, share) {
  const file = join(makeProject({ 'library.cjs': code }), 'library.cjs');
  // Other seeds lay out the heap and its tables in another way, which shows the spread.
  const seeds = name === CONTROL ? ['--hash-seed=2', '--random-seed=2'] : [];
  const args = [...STEADY_NODE, ...seeds, SCRIPT, workload.name, file, String(share)];
  const { instructions, stdout } = await countInstructions(node, args);
  return { workload, name, instructions, ...JSON.parse(stdout) };
}

function rowOf(counts, columns) {
  const [plain, ...others] = counts;
  for (const { name, result, isCovered } of others)
    assert.deepEqual(
      [result, isCovered],
      [plain.result, name !== CONTROL],
      `${name} on ${plain.workload.name}`,
    );
  const ratios = columns.map(
    (column) => counts.find(({ name }) => name === column)?.instructions / plain.instructions,
  );
  return { name: plain.workload.name, plain: plain.instructions, ratios };
}

export async function printInstructions(node, version, { share, details }) {
  const jobs = [];
  // The largest goes first, so that the cores finish together.
  for (const workload of workloads.toReversed()) {
    const isDetailed = details === 'all' || (details === 'some' && IN_DETAIL.includes(workload.name));
    for (const [name, code] of Object.entries(await buildsOf(workload, isDetailed)))
      jobs.push({ workload, name, code });
  }
  const [start, ...counts] = await onAllCores([undefined, ...jobs], (job) =>
    job ? count(node, job, share) : countInstructions(node, [...STEADY_NODE, SCRIPT]),
  );
  const columns = [...new Set(jobs.map(({ name }) => name))].slice(1);
  const rows = workloads.map((workload) =>
    rowOf(
      counts.filter((one) => one.workload === workload),
      columns,
    ),
  );
  const means = columns.map((_, column) => geometricMean(rows.map(({ ratios }) => ratios[column])));
  const millions = (instructions) => (instructions / 1e6).toFixed(0);
  printTable(
    `Instructions over a plain run, Node ${version}`,
    ['Library', `Plain (millions; ${millions(start.instructions)} to start)`, ...columns],
    [
      ...rows.map(({ name, plain, ratios }) => [
        name,
        millions(plain),
        ...ratios.map((ratio) => (ratio ? ratio.toFixed(3) : '')),
      ]),
      ['**Geometric mean**', '', ...means.map((mean) => (mean ? `**${mean.toFixed(3)}**` : ''))],
    ],
  );
}
