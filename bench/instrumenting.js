/** The speed of instrumenting, beside three other instrumenters, on Node 20 and 24. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { installNode } from '../test/support/packages.js';
import { checkout } from '../test/support/project.js';
import { interleave, median, printTable, ratios, withSpread } from './support/figures.js';
import { instrumenters } from './support/instrumenters.js';

const ROUNDS = 5;
const names = Object.keys(instrumenters);

for (const major of [20, 24]) {
  const script = join(checkout, 'bench/support/time-instrumenting.js');
  const run = (...args) => JSON.parse(execFileSync(installNode(major), ['--expose-gc', script, ...args]));
  const warm = run('warm', String(ROUNDS));
  // Istanbul takes most of a minute over this file, and is far from the others: it runs once.
  let istanbul;
  const large = interleave(names, 3, (name) =>
    name === 'istanbul-lib-instrument' ? (istanbul ??= run(name)) : run(name),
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
