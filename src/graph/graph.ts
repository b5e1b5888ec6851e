export interface Graph {
  /** The number of blocks; they are numbered from 0. */
  blocks: number;
  edges: readonly (readonly [from: number, to: number])[];
  /** Defaults to 0. */
  entry?: number;
  /** Further blocks where a run may end. */
  exits?: readonly number[];
}

/** Blocks go by their number, and edges by their index in `edges`. */
export type Kind = 'blocks' | 'edges';

export interface CoverageOptions {
  /** What gets an answer. Defaults to `blocks`. */
  cover?: Kind;
  /** What may carry a probe. Defaults to `blocks`. */
  probe?: Kind;
  /** Only these blocks or edges need an answer. */
  targets?: Iterable<number>;
}

export interface PlanOptions extends CoverageOptions {
  /** The price of a probe at each block or edge. It decides between plans of equal size. */
  cost?: ArrayLike<number> | ((index: number) => number);
}

export const GRAPH_PLAN_FORMAT = 'mincov-graph-plan';
export const GRAPH_PLAN_VERSION = 1;

/** Plain JSON, and all that `infer` needs. */
export interface GraphPlan {
  format: typeof GRAPH_PLAN_FORMAT;
  version: typeof GRAPH_PLAN_VERSION;
  cover: Kind;
  probe: Kind;
  /** In rising order. Among edges, `edges.length` is the edge into the entry. */
  probes: number[];
  /** No valid plan has fewer probes. Where this equals `probes.length`, the plan is a minimum. */
  lowerBound: number;
  /** In rising order. Absent when every block or edge gets an answer. */
  targets?: number[];
  /** Per target, or else per block or edge: the fact that says whether it ran, or -1 if it is dead. */
  facts: number[];
  /** Fact `i` is that `probes[i]` fired. Each rule, a count and then as many facts, adds their OR. */
  rules: number[];
}

/** One walk from the entry to an exit. `edges[i]` leads from `blocks[i]` to `blocks[i + 1]`. */
export interface Run {
  blocks: number[];
  edges: number[];
}

/** Two sets of runs that fire the same probes, although only one of them covers `item`. */
export interface Counterexample {
  item: number;
  covering: Run[];
  missing: Run[];
}
