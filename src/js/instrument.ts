import { posix } from 'node:path';
import { hashSource } from '../data/hash.js';
import { PLAN_FORMAT, PLAN_VERSION, UNMEASURED } from '../data/plan.js';
import type { Plan, SourceMap } from '../data/plan.js';
import { forEachItem, fromStoredPlan, noItems } from '../data/stored-plan.js';
import type { StoredFile, StoredPlan } from '../data/stored-plan.js';
import { placeProbes, probeEach, probeEvery } from '../graph/placement.js';
import type { ProbePlacement } from '../graph/placement.js';
import { placeProbesFor } from '../graph/target-placement.js';
import { isOutsideChange, selectItems } from '../subset/select.js';
import { subsetMark } from '../subset/subset.js';
import { analyze, probeCosts } from './analyze.js';
import type { Analysis } from './analyze.js';
import { Edits } from './emit/edits.js';
import { Flags, namePrefix } from './emit/flags.js';
import { ProbeWriter } from './emit/probes.js';
import { addRegistration } from './emit/registration.js';
import { mapToText, shiftMap } from './emit/source-map.js';
import { TypedProbeWriter } from './emit/typed-probes.js';
import { contractJoins } from './flow/contract.js';
import { checkOptions, scriptPlanId } from './options.js';
import type { InstrumentOptions } from './options.js';
import type { Walk } from './walk/walk.js';

export interface Instrumented {
  code: string;
  /** What turns the code's hits into coverage. It has no files for a `.d.ts`, or if a hint leaves the text out. */
  readonly plan: Plan;
  /**
   * Maps `code` to the text, and through `inputSourceMap` to its sources unless `compose` is false, as
   * for a bundler that chains maps by itself. It is made on demand.
   */
  sourceMap(options?: { compose?: boolean }): SourceMap;
}

export type InstrumentedForStorage = Omit<Instrumented, 'plan'> & { plan: StoredPlan };

/** With `targets`, only those blocks get a fact. */
function chooseProbes(walk: Walk, targets?: number[]): ProbePlacement {
  const { blocks } = walk.flow;
  if (walk.options.placement === 'every')
    return targets ? probeEach(new Set(targets), blocks) : probeEvery(blocks);
  const [graph, cost] = [contractJoins(walk.flow), probeCosts(walk)];
  return targets ? placeProbesFor(graph, targets, cost) : placeProbes(graph, cost);
}

/** Adds the items to `file`, each with its fact. */
function planItems({ walk, lines }: Analysis, file: StoredFile, subset: string | undefined): ProbePlacement {
  const { rows } = walk.items;
  if (!subset) {
    const placement = chooseProbes(walk);
    Object.assign(file, rows.toStored(lines, placement.factOf));
    return placement;
  }
  const blocks = Array.from({ length: walk.flow.blocks }, (_, block) => block);
  Object.assign(file, rows.toStored(lines, blocks));
  const placement = chooseProbes(walk, selectItems(subset, file));
  forEachItem(file, (item) => {
    if (item.rows[item.at] !== UNMEASURED) item.rows[item.at] = placement.factOf[item.rows[item.at]];
  });
  return placement;
}

function writeProbes(
  edits: Edits,
  analysis: Analysis,
  plan: StoredPlan,
  probes: Int32Array,
  { compact = false, onRegister }: InstrumentOptions,
): void {
  const { walk, sourceType } = analysis;
  const flags = new Flags(namePrefix(plan.id, sourceType), probes.length, compact);
  const writer = new (walk.options.isTypeScript ? TypedProbeWriter : ProbeWriter)(edits, analysis, flags);
  const sites = Array.from(probes, (block) => walk.items.sites[block]);
  sites.forEach((site, probe) => writer.write(site, probe));
  const extras = { helpers: writer.helpers, afterRegistering: onRegister?.(plan) ?? '' };
  addRegistration(edits, analysis, { planId: plan.id, flags, sites, ...extras });
}

/** Adds the fewest probes to a JavaScript or TypeScript text. Throws a `MincovError` if it cannot. */
export function instrument(source: string, options: InstrumentOptions): Instrumented {
  const { code, plan: stored, sourceMap } = instrumentForStorage(source, options);
  let plan: Plan | undefined;
  return {
    code,
    get plan() {
      return (plan ??= fromStoredPlan(stored));
    },
    sourceMap,
  };
}

/** Gives the plan as it is stored and reported, with no object for each item. */
export function instrumentForStorage(source: string, options: InstrumentOptions): InstrumentedForStorage {
  checkOptions(source, options);
  const { path, inputSourceMap, subset } = options;
  const mark = source.startsWith('\uFEFF') ? '\uFEFF' : '';
  const text = source.slice(mark.length);
  const edits = new Edits(text);
  const id = scriptPlanId(source, options);
  const plan: StoredPlan = {
    format: PLAN_FORMAT,
    version: PLAN_VERSION,
    id,
    probes: 0,
    rules: [],
    files: [],
    ...subsetMark(subset),
  };
  const isUntouched = isOutsideChange(subset, { path, sourceMap: inputSourceMap });
  const analysis = isUntouched ? undefined : analyze(text, options);
  if (analysis) {
    const file: StoredFile = { path, sourceHash: options.sourceHash ?? hashSource(text), ...noItems() };
    if (inputSourceMap) file.sourceMap = inputSourceMap;
    const { probes, inference } = planItems(analysis, file, subset);
    Object.assign(plan, inference, { files: [file] });
    writeProbes(edits, analysis, plan, probes, options);
  }
  const sourceMap = ({ compose = true } = {}): SourceMap =>
    compose && inputSourceMap
      ? shiftMap(text, edits.sorted(), inputSourceMap)
      : mapToText(text, edits.sorted(), posix.basename(path));
  return { code: mark + edits.apply(), plan, sourceMap };
}
