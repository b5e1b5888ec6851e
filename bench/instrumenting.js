/** The speed of instrumenting, beside three other instrumenters, on Node 20 and 24. */
import { installNode } from '../test/support/packages.js';
import { interleaveAsync, median, printTable, ratios, withSpread } from './support/figures.js';
import { instrumenters } from './support/instrumenters.js';
import { startContender } from './support/turns.js';

const WARM_ROUNDS = 9;
const LARGE_ROUNDS = 5;
const names = Object.keys(instrumenters);

const start = (name, execPath) => startContender('time-instrumenting.js', [name], { execPath });

async function timeLibraries(node) {
  const contenders = {};
  for (const name of names) {
    contenders[name] = await start(name, node);
    await contenders[name].ask('warm up');
  }
  const times = await interleaveAsync(names, WARM_ROUNDS, (name) => contenders[name].ask('libraries'));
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
  // Istanbul takes most of a minute over this file, and is far from the others: it runs once.
  let istanbul;
  const large = await interleaveAsync(names, LARGE_ROUNDS, (name) =>
    name === 'istanbul-lib-instrument' ? (istanbul ??= timeLargeFile(name, node)) : timeLargeFile(name, node),
  );
  const pick = (name, figure) => large[name].map((sample) => sample[figure]);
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
      median(pick(name, 'milliseconds')).toFixed(0),
      withSpread(ratios(pick(name, 'milliseconds'), pick('mincov', 'milliseconds'))),
      Math.max(...pick(name, 'megabytes')).toFixed(0),
    ]),
  );
}
