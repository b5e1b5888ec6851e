import { planId } from '../data/hash.js';
import { type Plan, PLAN_FORMAT, PLAN_VERSION } from '../data/plan.js';
import { MincovError, type Warn, type Warning } from '../errors.js';
import { placeProbes, probeEach, probeEvery, type ProbePlacement } from '../graph/placement.js';
import { evaluateFacts, type Inference, NEVER } from '../graph/rules.js';
import { type Analysis, analyze } from './analyze.js';
import { engineObjection } from './binary/validate.js';
import { listBlocks } from './files/block-listing.js';
import { planSourceFiles } from './files/source-files.js';
import { checkArguments, type WasmOptions } from './options.js';
import { rewrite } from './rewrite/rewrite.js';

export interface InstrumentedWasm {
  /** The same bytes if there is nothing to cover; `plan.files` is then empty. */
  bytes: Uint8Array;
  plan: Plan;
  warnings: Warning[];
}

/** Adds probes to a module. Throws a `MincovError` if the module or its debug information cannot be read. */
export function instrumentWasm(
  source: ArrayBuffer | ArrayBufferView,
  given: Partial<WasmOptions> = {},
): InstrumentedWasm {
  const [bytes, options] = checkArguments(source, given);
  const warnings: Warning[] = [];
  const warn: Warn = (warning) => void warnings.push(warning);
  const analysis = analyze(bytes, options, warn);
  const { items, functions } = analysis;
  const { probes, factOf, inference } = place(analysis, options);

  let files: Plan['files'] = [];
  if (items) {
    const anyOf = ruleAdder(inference);
    files = planSourceFiles(
      items,
      ({ blocks }) => anyOf(blocks.map((block) => factOf[block])),
      options,
      warn,
    );
  } else if (functions.length > 0) {
    files = [listBlocks(analysis, factOf, options.measure)];
    warn(noLinesHint(options.path));
  }

  // Which sources were found, and which of them are wanted, shapes the plan too.
  const { path, exits, measure, placement } = options;
  const id = planId(bytes, [
    path,
    exits,
    measure,
    placement,
    inference.probes,
    items && [files, inference.rules],
  ]);
  const plan: Plan = { format: PLAN_FORMAT, version: PLAN_VERSION, id, ...inference, files };
  return { bytes: probes.length > 0 ? addProbes(analysis, probes, id) : bytes, plan, warnings };
}

function place({ graph, items }: Analysis, { placement, measure }: WasmOptions): ProbePlacement {
  const { nodes, loopDepths } = graph;
  if (placement === 'every') return probeEvery(nodes);
  const minimum = placeProbes(graph, loopDepths);
  if (measure !== 'functions' || !items) return minimum;
  // Unless much is inlined, the blocks that start functions are fewer than those that tell all about the rest.
  const starts = new Set([...items.all()].flatMap(({ blocks }) => blocks));
  return starts.size < minimum.probes.length ? probeEach(starts, nodes) : minimum;
}

/** Returns a function that gives the fact for "any of these", adding a rule where one is needed. */
function ruleAdder(inference: Inference): (facts: number[]) => number {
  let nextFact = evaluateFacts(inference, []).length;
  return (facts) => {
    const operands = [...new Set(facts)].filter((fact) => fact !== NEVER);
    if (operands.length <= 1) return operands[0] ?? NEVER;
    inference.rules.push(operands.length);
    for (const operand of operands) inference.rules.push(operand);
    return nextFact++;
  };
}

function addProbes(
  { module, graph, entrances, isValidated }: Analysis,
  probes: Int32Array,
  id: string,
): Uint8Array {
  const offsets = Array.from(probes, (block) => graph.offsets[block]);
  const bytes = rewrite(module, { planId: id, offsets, entrances });
  const objection = isValidated ? engineObjection(bytes) : undefined;
  if (objection === undefined) return bytes;
  const cause = `With probes, ${module.path} passes a limit of the engine: ${objection}`;
  throw new MincovError('too-large', `${cause}. Try --exits calls or --measure functions.`);
}

function noLinesHint(path: string): Warning {
  const cause = `${path} has no debug information for your code, so it is reported by block`;
  const remedy =
    'For lines, build with -g (clang, emcc, rustc) or a source map, and do not strip the result.';
  return { code: 'wasm-no-lines', message: `${cause}. ${remedy}` };
}
