/** The time that each tool adds to one child process, with a warm cache: node bench/startup.js [--rounds N] */
import { parseArgs } from 'node:util';
import { installNode } from '../test/support/packages.js';
import { makeProject } from '../test/support/project.js';
import { timeCommand } from './support/commands.js';
import { interleave, median, printTable, ratios, withSpread } from './support/figures.js';

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '7' } } });
const CHILDREN = 6;
const KINDS = { CommonJS: 'lib/child.cjs', 'ES module': 'lib/child.mjs' };

const child = `function greet(name) { return name ? 'hello ' + name : 'hello'; } console.log(greet());`;
const root = makeProject({
  'package.json': '{}',
  'lib/child.cjs': child,
  'lib/child.mjs': child,
  'parent.cjs': `const time = (file) => {
      const start = performance.now();
      require('node:child_process').execFileSync(process.execPath, [file]);
      return performance.now() - start;
    };
    const times = process.argv.slice(2).map((file) => Array.from({ length: ${CHILDREN} }, () => time(file)));
    console.log(JSON.stringify(times));`,
});

/** Per kind of child: its median time. */
function timeChildren(node, name) {
  const tool = name === 'plain' ? undefined : name;
  const { stdout } = timeCommand({ node, root, tool, args: ['parent.cjs', ...Object.values(KINDS)] });
  return JSON.parse(stdout.split('\n')[0]).map(median);
}

const rows = [20, 24].flatMap((version) => {
  const node = installNode(version);
  const names = ['plain', 'mincov', 'nyc', 'c8'];
  for (const name of names) timeChildren(node, name);
  const figures = interleave(names, Number(values.rounds), (name) => timeChildren(node, name));
  return Object.keys(KINDS).map((kind, index) => {
    const times = (name) => figures[name].map((byKind) => byKind[index]);
    const added = (name) => times(name).map((time, round) => time - times('plain')[round]);
    const cells = [times('plain'), added('mincov'), added('nyc'), added('c8')].map((list) =>
      withSpread(list, 0),
    );
    return [version, kind, ...cells, withSpread(ratios(added('mincov'), added('nyc')))];
  });
});

const header = ['Node', 'Child', 'Plain', 'mincov adds', 'nyc adds', 'c8 adds', 'mincov / nyc'];
printTable('Start-up of a child process, warm cache, in milliseconds', header, rows);
console.log('\nnyc pays its start-up for an ES module too, but does not cover it.');
