/** The speed of instrumenting, beside three other instrumenters, on Node 20 and 24. `--full` takes more samples, and gives the slow ones typescript.js too. */
import { installNode } from '../test/support/packages.js';
import { interleaveAsync, median, printTable, ratios, withSpread } from './support/figures.js';
import { instrumenters } from './support/instrumenters.js';
import { startContender } from './support/turns.js';

const full = process.argv.includes('--full');
const WARM_ROUNDS = full ? 9 : 3;
const LARGE_ROUNDS = full ? 5 : 3;
const names = Object.keys(instrumenters);
/** It is far from the others and takes seconds, so it is timed once. */
const SLOWEST = 'istanbul-lib-instrument';
const largeNames = full ? names : ['mincov', 'oxc-coverage-instrument'];

function onceForSlowest(measure) {
  let kept;
  return (name) => (name === SLOWEST ? (kept ??= measure(name)) : measure(name));
}

const start = (name, execPath) => startContender('time-instrumenting.js', [name], { execPath });

async function timeLibraries(node) {
  const contenders = {};
  for (const name of names) {
    contenders[name] = await start(name, node);
    await contenders[name].ask('warm up');
  }
  const times = await interleaveAsync(
    names,
    WARM_ROUNDS,
    onceForSlowest((name) => contenders[name].ask('libraries')),
  );
  for (const { stop } of Object.values(contenders)) await stop();
  return times;
}

async function timeLargeFile(name, node) {
  const { ask, stop } = await start(name, node);
  const figures = await ask('typescript');
  await stop();
  return figures;
}

for (const major of [20, 24]) {
  const node = installNode(major);
  const warm = await timeLibraries(node);
  const large = await interleaveAsync(
    largeNames,
    LARGE_ROUNDS,
    onceForSlowest((name) => timeLargeFile(name, node)),
  );
  const pick = (name, figure) => large[name].map((sample) => sample[figure]);
  const largeCells = (name) => [
    median(pick(name, 'milliseconds')).toFixed(0),
    withSpread(ratios(pick(name, 'milliseconds'), pick('mincov', 'milliseconds'))),
    Math.max(...pick(name, 'megabytes')).toFixed(0),
  ];
  printTable(
    `Instrumenting, Node ${major}`,
    [
      'Instrumenter',
      'Six libraries, warm (ms)',
      'Over mincov',
      'typescript.js, cold (ms)',
      'Over mincov',
      'Peak memory (MB)',
    ],
    names.map((name) => [
      name,
      median(warm[name]).toFixed(0),
      withSpread(ratios(warm[name], warm.mincov)),
      ...(name in large ? largeCells(name) : ['', '', '']),
    ]),
  );
}
