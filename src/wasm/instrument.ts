import { type Layout, layOutItems } from '../compiled/layout.js';
import { planProgram } from '../compiled/plan.js';
import type { ProbeChoices } from '../config/probe-choices.js';
import type { Plan } from '../data/plan.js';
import { fromStoredPlan } from '../data/stored-plan.js';
import { MincovError, type Warn, type Warning } from '../errors.js';
import { subsetMark } from '../subset/subset.js';
import { type Analysis, analyze } from './analyze.js';
import { engineObjection } from './binary/validate.js';
import { listBlocks } from './block-listing.js';
import { addBranches } from './branches/add-branches.js';
import { checkArguments, type WasmOptions } from './options.js';
import { type Edits, rewrite } from './rewrite/rewrite.js';
import { findSites } from './rewrite/sites.js';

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
  const { graph, items } = analysis;
  if (items && graph.forks) addBranches(analysis, items);
  const program = { graph, cost: graph.loopDepths, content: bytes, key: [options.path, options.exits] };
  const { plan, probes } = planProgram(program, layOut(analysis, options, warn), options);
  const sites = findSites(graph, probes, options.placement !== 'every');
  const edits = { planId: plan.id, probes: probes.length, sites, entrances: analysis.entrances };
  return {
    bytes: probes.length > 0 ? addProbes(analysis, edits) : bytes,
    plan: fromStoredPlan(plan),
    warnings,
  };
}

function layOut(analysis: Analysis, options: WasmOptions & ProbeChoices, warn: Warn): Layout {
  if (analysis.items) return layOutItems(analysis.items, { ...options, frontEnd: 'wasm' }, warn);
  const hasCode = analysis.functions.length > 0;
  if (hasCode) warn(noLinesHint(options.path));
  // A change names lines of sources, never those of a listing.
  const isChange = subsetMark(options.subset).subset === 'change';
  return hasCode && !isChange ? listBlocks(analysis, options.measure) : { files: [], blockSets: [] };
}

function addProbes({ module, isValidated }: Analysis, edits: Edits): Uint8Array {
  const bytes = rewrite(module, edits);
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
