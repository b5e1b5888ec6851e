/** `placeProbes` for only some of the nodes. */
import type { Digraph } from './adjacency.js';
import { findChains } from './chains.js';
import { analyzeFlow, FIRST_REAL_NODE } from './flow.js';
import { Groups } from './groups.js';
import { chooseProbes, probeEach, type ProbePlacement } from './placement.js';
import { chooseForTargets } from './targets.js';

/** Only the targets are sure to have a fact. They may repeat. */
export function placeProbesFor(graph: Digraph, targets: number[], cost?: ArrayLike<number>): ProbePlacement {
  if (targets.length === 0) return probeEach([], graph.nodes);
  const flow = analyzeFlow(graph);
  const costs = new Float64Array(flow.nodes);
  if (cost) costs.set(cost);
  costs.fill(Infinity, 0, FIRST_REAL_NODE);
  const groups = new Groups(flow, Int32Array.from(new Set(targets)));
  return groups.infer(chooseForTargets(groups, chooseProbes(findChains(flow), costs), costs));
}
