import { INSTRUMENT_OPTIONS } from '../../config/options.js';
import { didYouMean } from '../../config/suggest.js';
import { writeAtomically } from '../../data/store.js';
import { readText } from '../../data/text.js';
import { MincovError } from '../../errors.js';
import { readGraphFile } from '../../formats/graph-file.js';
import { type NamedGraph, printable } from '../../formats/named-graph.js';
import { formatPlanFile, planFunctions, withUniqueNames } from '../../formats/plan-file.js';
import { drawPlans } from '../../formats/svg.js';
import { formatTable } from '../../formats/table.js';
import { parseFlags, usageError } from '../flags.js';
import { inform, warn } from '../messages.js';

const KINDS = ['blocks', 'edges'] as const;
const LISTED_FUNCTIONS = 8;

const COMMAND = {
  usage: 'mincov plan <file> [options]',
  summary:
    'Shows where the probes go, and what is inferred from them. The file may hold JavaScript, TypeScript,\n' +
    'WebAssembly, JSON graphs, Graphviz DOT or LLVM IR.',
  flags: {
    cover: { type: 'string', choices: KINDS, value: 'kind', description: 'What gets an answer (blocks)' },
    probe: { type: 'string', choices: KINDS, value: 'kind', description: 'What carries probes (blocks)' },
    function: { type: 'string', value: 'name', description: 'Plan only this function' },
    json: { type: 'boolean', description: 'Print the plan as JSON, which mincov infer reads' },
    svg: { type: 'string', value: 'file', description: 'Draw the graph with its probes' },
    exits: INSTRUMENT_OPTIONS.exits,
  },
  positionals: [1, 1],
} as const;

export async function main(args: string[]): Promise<number> {
  const { flags, positionals } = parseFlags(args, COMMAND);
  const [file] = positionals;
  if (flags.json && flags.svg) throw usageError(COMMAND, 'Choose either --json or --svg.');
  if (flags.svg && !/\.svg$/i.test(flags.svg)) {
    throw usageError(COMMAND, `--svg takes the name of the .svg file to write, not "${flags.svg}".`);
  }
  const graphs = withUniqueNames(await readGraphFile(readText(file), file, warn));
  const chosen = flags.function === undefined ? graphs : [findFunction(graphs, flags.function, file)];
  const plans = planFunctions(chosen, flags.cover ?? 'blocks', flags.probe ?? 'blocks');
  if (flags.svg) {
    writeAtomically(flags.svg, await drawPlans(plans.functions));
    inform(`Wrote ${flags.svg}.`);
  } else process.stdout.write(flags.json ? formatPlanFile(plans) : formatTable(plans));
  return 0;
}

function findFunction(graphs: NamedGraph[], wanted: string, file: string): NamedGraph {
  const found = graphs.find(({ name }) => name === wanted);
  if (found) return found;
  const names = graphs.map(({ name }) => name);
  // A mangled name holds the plain one.
  const similar = names.filter((name) => name.includes(wanted));
  const listed = similar.length > 0 ? similar : names;
  const list =
    listed.slice(0, LISTED_FUNCTIONS).join(', ') + (listed.length > LISTED_FUNCTIONS ? ', …' : '.');
  const hint = (similar.length === 0 && didYouMean(wanted, names)) || ` It has ${list || 'none.'}`;
  throw new MincovError('unknown-function', printable(`${file} has no function ${wanted}.${hint}`));
}
