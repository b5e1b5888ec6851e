/**
 * The whole command, from start to report, beside nyc and c8:
 * node bench/commands.js [--rounds N] [--node 20,24] [--only acorn,qs] [--slow]
 * Without `--slow`, nyc runs once, and sits out typescript.js, which it needs about a minute to instrument.
 */
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { checkOutSuite, QS_COMMAND } from '../test/node/real-suites.js';
import { installNode } from '../test/support/packages.js';
import { makeProject } from '../test/support/project.js';
import { workloads } from '../test/support/workloads.js';
import { timeCommand } from './support/commands.js';
import { interleave, median, printTable, ratios, withSpread } from './support/figures.js';

const { values } = parseArgs({
  options: {
    rounds: { type: 'string', default: '2' },
    node: { type: 'string', default: '20,24' },
    only: { type: 'string' },
    slow: { type: 'boolean' },
  },
});

/** A cold run comes before the warm one in the first round, and so fills the cache. */
const CONTENDERS = {
  plain: {},
  'mincov, cold': { tool: 'mincov', cold: true },
  'mincov, warm': { tool: 'mincov' },
  c8: { tool: 'c8' },
  'nyc, cold': { tool: 'nyc', cold: true },
};

function libraryProject({ name, file }) {
  const root = makeProject({
    'package.json': '{}',
    // A map would send each tool to sources that are not installed.
    'lib/library.js': readFileSync(file, 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, ''),
    'main.mjs': `import { createRequire } from 'node:module';
      import { workloads } from '${new URL('../test/support/workloads.js', import.meta.url)}';
      const library = createRequire(import.meta.url)('./lib/library.js');
      const { run, rounds } = workloads.find(({ name }) => name === '${name}');
      for (let round = 0; round < rounds; round++) run(library);`,
  });
  return { name, root, args: ['main.mjs'] };
}

function qsProject() {
  const root = checkOutSuite('qs');
  rmSync(join(root, '.nycrc'));
  return { name: 'qs', root, args: QS_COMMAND };
}

function measure(node, { name, root, args }) {
  const time = (contender) => timeCommand({ node, root, args, ...CONTENDERS[contender] }).milliseconds;
  const inTurns = Object.keys(CONTENDERS).filter((contender) => values.slow || contender !== 'nyc, cold');
  const { plain, ...covered } = interleave(inTurns, Number(values.rounds), time);
  if (!values.slow && name !== 'typescript') covered['nyc, cold'] = [time('nyc, cold')];
  const cell = (times, baseline) => {
    if (!times) return 'not run';
    if (times.length === 1) return (times[0] / median(baseline)).toFixed(2);
    return withSpread(ratios(times, baseline.length === 1 ? times.map(() => baseline[0]) : baseline));
  };
  const [fastest] = [covered.c8, covered['nyc, cold']].filter(Boolean).sort((a, b) => median(a) - median(b));
  return [
    name,
    `${withSpread(plain, 0)} ms`,
    ...Object.keys(CONTENDERS)
      .slice(1)
      .map((contender) => cell(covered[contender], plain)),
    cell(covered['mincov, cold'], fastest),
  ];
}

const isChosen = ({ name }) => !values.only || values.only.split(',').includes(name);
const projects = [...workloads.map(libraryProject), qsProject()].filter(isChosen);
const header = ['Workload', ...Object.keys(CONTENDERS), 'cold / faster peer'];
for (const version of values.node.split(',')) {
  const node = installNode(version);
  const rows = projects.map((project) => measure(node, project));
  printTable(`Whole command over a plain run, Node ${version}`, header, rows);
}
