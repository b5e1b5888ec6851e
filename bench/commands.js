/**
 * The whole command, from start to report, beside nyc and c8:
 * node bench/commands.js [--rounds N] [--node 20,24] [--only acorn,qs] [--slow]
 * nyc needs about a minute to instrument typescript.js, so it sits that one out without `--slow`.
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
    rounds: { type: 'string', default: '3' },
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
  'nyc, cold': { tool: 'nyc', cold: true },
  'nyc, warm': { tool: 'nyc' },
  c8: { tool: 'c8' },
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
  const sitsOut = (contender) => name === 'typescript' && !values.slow && contender.startsWith('nyc');
  const names = Object.keys(CONTENDERS).filter((contender) => !sitsOut(contender));
  const time = (contender) => timeCommand({ node, root, args, ...CONTENDERS[contender] }).milliseconds;
  const { plain, ...covered } = interleave(names, Number(values.rounds), time);
  const show = (list) => (list.length > 1 ? withSpread(list) : list[0].toFixed(2));
  const cell = (times, baseline) => (times ? show(ratios(times, baseline)) : 'not run');
  const fastest = (...peers) =>
    peers.flatMap((peer) => (covered[peer] ? [covered[peer]] : [])).sort((a, b) => median(a) - median(b))[0];
  return [
    name,
    `${median(plain).toFixed(0)} ms`,
    ...Object.keys(CONTENDERS)
      .slice(1)
      .map((contender) => cell(covered[contender], plain)),
    cell(covered['mincov, cold'], fastest('nyc, cold', 'c8')),
    cell(covered['mincov, warm'], fastest('nyc, warm', 'c8')),
  ];
}

const isChosen = ({ name }) => !values.only || values.only.split(',').includes(name);
const projects = [...workloads.map(libraryProject), qsProject()].filter(isChosen);
const header = ['Workload', ...Object.keys(CONTENDERS), 'cold / fastest peer', 'warm / fastest peer'];
for (const version of values.node.split(',')) {
  const node = installNode(version);
  const rows = projects.map((project) => measure(node, project));
  printTable(`Whole command over a plain run, Node ${version}`, header, rows);
}
