import { resolve } from 'node:path';
import { loadSettings } from '../../config/load-settings.js';
import { kebabCase } from '../../config/option.js';
import { type Config, INSTRUMENT_OPTIONS } from '../../config/options.js';
import { didYouMean } from '../../config/suggest.js';
import { writeAtomically } from '../../data/store.js';
import { decodeText, readBytes } from '../../data/text.js';
import { MincovError } from '../../errors.js';
import { decodeGraphFile, readGraphFile } from '../../graph-files/graph-file.js';
import { type NamedGraph, printable } from '../../graph-files/named-graph.js';
import { formatPlanFile, planFunctions, withUniqueNames } from '../../graph-files/plan-file.js';
import { drawPlans } from '../../graph-files/svg.js';
import { formatTable } from '../../graph-files/table.js';
import { parseFlags, usageError } from '../flags.js';
import { inform, warn } from '../messages.js';
import { isWasmFile } from '../wasm-file.js';

const KINDS = ['blocks', 'edges'] as const;
const SCRIPT_NAME = /\.[cm]?[jt]sx?$/i;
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
    measure: INSTRUMENT_OPTIONS.measure,
    wasmSystem: INSTRUMENT_OPTIONS.wasmSystem,
  },
  positionals: [1, 1],
} as const;

export async function main(args: string[]): Promise<number> {
  const { flags, positionals } = parseFlags(args, COMMAND);
  const [file] = positionals;
  const { cover = 'blocks', probe = 'blocks', function: wanted, json, svg, ...overrides } = flags;
  if (json && svg) throw usageError(COMMAND, 'Choose either --json or --svg.');
  if (svg && !/\.svg$/i.test(svg)) {
    throw usageError(COMMAND, `--svg takes the name of the .svg file to write, not "${svg}".`);
  }
  const graphs = withUniqueNames(await readGraphs(file, overrides));
  const chosen = wanted === undefined ? graphs : [findFunction(graphs, wanted, file)];
  const plans = planFunctions(chosen, cover, probe);
  if (svg) {
    if (chosen.length === 0) throw new MincovError('no-coverage', `${file} has nothing to cover or to draw.`);
    writeAtomically(svg, await drawPlans(plans.functions));
    inform(`Wrote ${svg}.`);
  } else process.stdout.write(json ? formatPlanFile(plans) : formatTable(plans));
  return 0;
}

/** A program gets the graphs that `mincov instrument` would use, under the project's settings. */
async function readGraphs(file: string, overrides: Config): Promise<NamedGraph[]> {
  const bytes = readBytes(file);
  if (isWasmFile(file, bytes)) {
    const { describeWasm } = await import('../../wasm/describe.js');
    const { wasmOptions } = await import('../../wasm/settings.js');
    return describeWasm(bytes, wasmOptions(await loadSettings(overrides, { warn }), resolve(file)), warn);
  }
  const text = decodeText(bytes);
  if (SCRIPT_NAME.test(file) || /^#!.*\bnode\b/.test(text)) {
    const { describeScript } = await import('../../js/describe.js');
    const { scriptOptions } = await import('../../js/settings.js');
    return describeScript(text, scriptOptions(text, resolve(file), await loadSettings(overrides, { warn })));
  }
  for (const name of Object.keys(overrides)) {
    const message = `--${kebabCase(name)} has no meaning here: graph files are planned as drawn.`;
    warn({ code: 'ignored-option', message });
  }
  return readGraphFile(decodeGraphFile(bytes, file, warn), file, warn);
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
  const hint =
    (similar.length === 0 && didYouMean(wanted, names)) || ` It has ${listed.length > 0 ? list : 'none.'}`;
  throw new MincovError('unknown-function', printable(`${file} has no function ${wanted}.${hint}`));
}
