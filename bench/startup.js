/**
 * What each tool adds to a short Node process, with a warm cache:
 * node bench/startup.js [--rounds N] [--node 20,24] [--children N] [--no-instructions]
 */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { installNode } from '../test/support/packages.js';
import { makeProject } from '../test/support/project.js';
import { timeCommand } from './support/commands.js';
import { interleave, median, printTable, withSpread } from './support/figures.js';
import { countInstructions, onAllCores } from './support/instructions.js';

const { values } = parseArgs({
  options: {
    rounds: { type: 'string', default: '3' },
    node: { type: 'string', default: '20,24' },
    children: { type: 'string', default: '50' },
    'no-instructions': { type: 'boolean' },
  },
});
const CHILDREN = Number(values.children);
const KINDS = { CommonJS: 'lib/child.cjs', 'ES module': 'lib/child.mjs' };
const TOOLS = ['mincov', 'c8'];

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
    const [count, ...files] = process.argv.slice(2);
    console.log(JSON.stringify(files.map((file) => Array.from({ length: count }, () => time(file)))));
    require('node:fs').writeFileSync('env.json', JSON.stringify(process.env));`,
});

/** The whole command's time per child, then the median time of each kind of child. */
function timeChildren(node, name, children = CHILDREN) {
  const tool = name === 'plain' ? undefined : name;
  const args = ['parent.cjs', String(children / 2), ...Object.values(KINDS)];
  const { milliseconds, stdout } = timeCommand({ node, root, tool, args });
  return [milliseconds / children, ...JSON.parse(stdout.split('\n')[0]).map(median)];
}

/** Fills the tool's cache, and returns the environment that it gives to a process. */
function warmUp(node, name) {
  timeChildren(node, name, 2);
  const env = JSON.parse(readFileSync(join(root, 'env.json'), 'utf8'));
  return { ...env, PATH: `${dirname(node)}:${process.env.PATH}` };
}

function timeRows(version, node) {
  const figures = interleave(['plain', ...TOOLS], Number(values.rounds), (name) => timeChildren(node, name));
  const measures = [
    `Whole command, over ${CHILDREN}`,
    ...Object.keys(KINDS).map((kind) => `One child, ${kind}`),
  ];
  return measures.map((measure, index) => {
    const times = (name) => figures[name].map((row) => row[index]);
    const added = (name) => times(name).map((time, round) => time - times('plain')[round]);
    return [version, measure, ...[times('plain'), ...TOOLS.map(added)].map((list) => withSpread(list, 1))];
  });
}

/** Under valgrind threads take turns, so a helper thread gets less far than it does on a core of its own. */
async function instructionRow(version, node, environments) {
  const count = async (env) =>
    (await countInstructions(node, [KINDS.CommonJS], { cwd: root, env })).instructions / 1e6;
  const [plain, ...covered] = await onAllCores(environments, count);
  return [version, ...[plain, ...covered.map((total) => total - plain)].map((figure) => figure.toFixed(0))];
}

const times = [];
const instructions = [];
for (const version of values.node.split(',')) {
  const node = installNode(version);
  const environments = ['plain', ...TOOLS].map((name) => warmUp(node, name));
  if (!values['no-instructions']) instructions.push(await instructionRow(version, node, environments));
  times.push(...timeRows(version, node));
}

const columns = ['Plain', ...TOOLS.map((tool) => `${tool} adds`)];
printTable(
  'A command that starts short processes, in milliseconds per process',
  ['Node', 'Measured', ...columns],
  times,
);
if (instructions.length > 0)
  printTable('One short CommonJS process, in millions of instructions', ['Node', ...columns], instructions);
