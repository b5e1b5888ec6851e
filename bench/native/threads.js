/** A hot loop on one thread and on two: the time with coverage over that of a plain build on as many. */
import { build, CC, fixture } from '../../test/llvm/support.js';
import { makeProject } from '../../test/support/project.js';
import { interleave, printTable, ratios, withSpread } from '../support/figures.js';

const [ROUNDS, WORK] = [9, '400000'];
const COMPILERS = { plain: ['clang-22'], mincov: [CC], 'clang `--coverage`': ['clang-22', '--coverage'] };
const names = Object.keys(COMPILERS);

const root = makeProject({ 'threads.c': fixture('threads.c') });
names.forEach((name, at) =>
  build(root, [...COMPILERS[name], '-O2', '-pthread', 'threads.c', '-o', `program${at}`]),
);

const [one, two] = ['1', '2'].map((threads) =>
  interleave(names, ROUNDS, (name) => {
    const start = performance.now();
    build(root, [`./program${names.indexOf(name)}`, threads, WORK]);
    return performance.now() - start;
  }),
);
printTable(
  'A hot loop, over a plain build on as many threads',
  ['Build', 'One thread', 'Two threads'],
  names
    .slice(1)
    .map((name) => [name, ...[one, two].map((times) => withSpread(ratios(times[name], times.plain)))]),
);
