/** Places the probes that the items of a layout need, and makes the plan. */
import { hashSource, planId } from '../data/hash.js';
import { type Placement, PLAN_FORMAT, PLAN_VERSION, UNMEASURED } from '../data/plan.js';
import { forEachItem, type StoredFile, type StoredPlan, toStoredFile } from '../data/stored-plan.js';
import type { Digraph } from '../graph/adjacency.js';
import { analyzeFlow, FIRST_REAL_NODE } from '../graph/flow.js';
import { placeProbes, probeEach, type ProbePlacement } from '../graph/placement.js';
import { evaluateFacts, type Inference, NEVER } from '../graph/rules.js';
import { placeProbesFor } from '../graph/target-placement.js';
import { selectItems } from '../subset/select.js';
import { subsetKey, subsetMark } from '../subset/subset.js';
import { decidingBlocks } from './deciding-blocks.js';
import type { Layout } from './layout.js';

export interface Program {
  /** All functions, hung between the planner's `SOURCE` and `SINK`. */
  graph: Digraph;
  /** Per node: what a probe there would cost. */
  cost?: ArrayLike<number>;
  /** With `key`, all that tells this program from another with the same items. It goes into the plan's id. */
  content: string | Uint8Array;
  key: unknown;
}

export interface PlanOptions {
  placement: Placement;
  subset?: string;
}

export interface CompiledPlan {
  plan: StoredPlan;
  /** The node that carries each probe, in rising order. */
  probes: Int32Array;
}

export function planProgram(program: Program, layout: Layout, options: PlanOptions): CompiledPlan {
  const { subset } = options;
  const files = layout.files.map(toStoredFile);
  if (subset) for (const file of files) selectItems(subset, withSourceHash(file));
  const blockSets = new Map<number, number[]>();
  replaceFacts(files, (set) => (blockSets.set(set, layout.blockSets[set]), set));

  const { probes, factOf, inference } = place(program, blockSets, options.placement);
  const anyOf = ruleAdder(inference);
  replaceFacts(files, (set) => anyOf(blockSets.get(set)!.map((block) => factOf[block])));

  // Which sources were found, and which of them are wanted, shapes the plan too.
  const id = planId(program.content, [program.key, ...subsetKey(subset), [...probes], inference, files]);
  const header = { format: PLAN_FORMAT, version: PLAN_VERSION, id } as const;
  return { plan: { ...header, ...inference, files, ...subsetMark(subset) }, probes };
}

/** Earlier data must not answer for a text that has changed since, even one that is only in the plan. */
function withSourceHash(file: StoredFile): StoredFile {
  return file.text === undefined ? file : { ...file, sourceHash: hashSource(file.text) };
}

function replaceFacts(files: StoredFile[], replace: (fact: number) => number): void {
  for (const file of files)
    forEachItem(file, ({ rows, at }) => rows[at] !== UNMEASURED && (rows[at] = replace(rows[at])));
}

/** Narrows each set to the blocks that get a fact. */
function place({ graph, cost }: Program, sets: Map<number, number[]>, placement: Placement): ProbePlacement {
  const targets = (): number[] => [...sets.values()].flat();
  if (placement === 'every' || sets.size === 0) return probeEach(new Set(targets()), graph.nodes);
  // Where every block is an item, the full plan is known to be the least.
  const alone = new Set([...sets.values()].flatMap((blocks) => (blocks.length === 1 ? blocks : [])));
  if (alone.size === graph.nodes - FIRST_REAL_NODE) return placeProbes(graph, cost);
  const flow = analyzeFlow(graph);
  for (const [set, blocks] of sets) sets.set(set, decidingBlocks(flow, blocks));
  return placeProbesFor(graph, targets(), cost);
}

/** Returns a function that gives the fact for "any of these", adding a rule where one is needed. */
function ruleAdder(inference: Inference): (facts: number[]) => number {
  const known = new Map<string, number>();
  let nextFact = evaluateFacts(inference, []).length;
  return (facts) => {
    const operands = [...new Set(facts)].filter((fact) => fact !== NEVER);
    if (operands.length <= 1) return operands[0] ?? NEVER;
    const key = operands.join();
    if (!known.has(key)) {
      known.set(key, nextFact++);
      inference.rules.push(operands.length);
      for (const operand of operands) inference.rules.push(operand);
    }
    return known.get(key)!;
  };
}
