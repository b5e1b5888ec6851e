import type { Graph } from '../graph/graph.js';

/** One function's graph, as a front end or a graph file hands it to `mincov plan`. */
export interface FunctionGraph {
  name: string;
  graph: Graph;
  /** Per block: its name, or its source text. */
  labels?: string[];
  /** Per block: the price of a probe there. */
  cost?: number[];
  /** Source files only. How many of Istanbul's items the blocks hold. */
  items?: number;
  /** Source files only. The line where the function starts. */
  line?: number;
  /**
   * Source files only. Block 0 stands for the caller: it is an exit, holds no item and leads to every
   * block where a run may start. The probe that a plan asks for there is never placed or counted.
   */
  virtualEntry?: boolean;
}
