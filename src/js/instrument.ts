import { posix } from 'node:path';
import { hashSource } from '../data/hash.js';
import { PLAN_FORMAT, PLAN_VERSION } from '../data/plan.js';
import type { Plan, PlannedFile, SourceMap } from '../data/plan.js';
import { placeProbes, SINK } from '../graph/placement.js';
import type { Inference } from '../graph/rules.js';
import { analyze, probeCosts } from './analyze.js';
import type { Analysis } from './analyze.js';
import { Edits } from './emit/edits.js';
import { ProbeWriter } from './emit/probes.js';
import { addRegistration, namePrefix } from './emit/registration.js';
import { mapToText, shiftMap } from './emit/source-map.js';
import { contractJoins } from './flow/contract.js';
import type { ItemLists } from './items.js';
import { checkOptions, scriptPlanId } from './options.js';
import type { InstrumentOptions } from './options.js';
import type { Walk } from './walk/walk.js';

export interface Instrumented {
  code: string;
  /** What turns the code's hits into coverage. It has no files for a `.d.ts`, or if a hint leaves the text out. */
  plan: Plan;
  /**
   * Maps `code` to the text, and through `inputSourceMap` to its sources unless `compose` is false, as
   * for a bundler that chains maps by itself. It is made on demand.
   */
  sourceMap(options?: { compose?: boolean }): SourceMap;
}

interface Probing {
  /** Per probe: its block. */
  probes: ArrayLike<number>;
  /** Per block. */
  factOf: ArrayLike<number>;
  inference: Inference;
}

function chooseProbes(walk: Walk): Probing {
  if (walk.options.placement === 'minimum') return placeProbes(contractJoins(walk.flow), probeCosts(walk));
  const factOf = Array.from({ length: walk.flow.blocks }, (_, block) => block - (SINK + 1));
  const probes = factOf.slice(SINK + 1).map((fact) => fact + SINK + 1);
  return { probes, factOf, inference: { probes: probes.length, rules: [] } };
}

function resolveFacts(lists: ItemLists, factOf: ArrayLike<number>): ItemLists {
  for (const item of lists.statements) item.fact = factOf[item.fact];
  for (const item of lists.functions) item.fact = factOf[item.fact];
  for (const { arms } of lists.branches) for (const arm of arms) arm.fact = factOf[arm.fact];
  return lists;
}

function writeProbes(edits: Edits, analysis: Analysis, planId: string, probes: ArrayLike<number>): void {
  const { walk, language, sourceType } = analysis;
  const prefix = namePrefix(planId, sourceType);
  const writer = new ProbeWriter(edits, walk.source, walk.unterminated, language.startsWith('ts'));
  const flags = Array.from(probes, (block, probe) => {
    const flag = prefix + probe.toString(36);
    writer.write(walk.items.sites[block], flag);
    return flag;
  });
  addRegistration(edits, analysis, planId, flags);
}

/** Adds the fewest probes to a JavaScript or TypeScript text. Throws a `MincovError` if it cannot. */
export function instrument(source: string, options: InstrumentOptions): Instrumented {
  checkOptions(source, options);
  const { path, inputSourceMap } = options;
  const mark = source.startsWith('\uFEFF') ? '\uFEFF' : '';
  const text = source.slice(mark.length);
  const edits = new Edits(text);
  const id = scriptPlanId(source, options);
  const plan: Plan = { format: PLAN_FORMAT, version: PLAN_VERSION, id, probes: 0, rules: [], files: [] };
  const analysis = analyze(text, options);
  if (analysis) {
    const { probes, factOf, inference } = chooseProbes(analysis.walk);
    writeProbes(edits, analysis, id, probes);
    const lists = resolveFacts(analysis.walk.items.finish(), factOf);
    const file: PlannedFile = { path, sourceHash: options.sourceHash ?? hashSource(text), ...lists };
    if (inputSourceMap) file.sourceMap = inputSourceMap;
    Object.assign(plan, inference, { files: [file] });
  }
  const sourceMap = ({ compose = true } = {}): SourceMap =>
    compose && inputSourceMap
      ? shiftMap(text, edits.sorted(), inputSourceMap)
      : mapToText(text, edits.sorted(), posix.basename(path));
  return { code: mark + edits.apply(), plan, sourceMap };
}
