/**
 * Judges any set of probes, and uses nothing of the planner but the graph and its dominators.
 *
 * A node is tied to those that it dominates or post-dominates. Probes determine it exactly when every
 * walk through it meets a probe that it is tied to. So it is undetermined when, avoiding probes, a walk
 * can come to it from a node that it is not tied to and go on to another such node.
 */
import type { Adjacency } from './adjacency.js';
import { checkIndexes, checkProblem, countOf } from './check.js';
import { buildCounterexample } from './counterexample.js';
import { dominates, type DominatorTree } from './dominators.js';
import { type Flow, isLive, isTied } from './flow.js';
import type { Counterexample, CoverageOptions, Graph } from './graph.js';
import { buildModel } from './model.js';

export type Verdict =
  | { valid: true; counterexample?: undefined }
  | { valid: false; counterexample: Counterexample };

/** Tells whether these probes determine the coverage, whatever the runs. */
export function verify(graph: Graph, probes: Iterable<number>, options: CoverageOptions = {}): Verdict {
  const { cover, probe, targets } = checkProblem(graph, options);
  const places = countOf(graph, probe) + (probe === 'edges' ? 1 : 0);
  const probed = checkIndexes('bad-probes', 'probes', probes, places, probe);
  const model = buildModel(graph, true);
  const { flow, firstNode } = model;
  // A node found to be determined stands in for the probes behind it, which keeps later searches short.
  const isKnown = new Uint8Array(flow.nodes);
  for (const index of probed) isKnown[firstNode[probe] + index] = 1;
  const items = targets ?? Array.from({ length: countOf(graph, cover) }, (_, item) => item);
  const nodes = items.map((item) => firstNode[cover] + item).filter((node) => isLive(flow, node));
  const backward = new EscapeSearch(flow, flow.predecessors, flow.dominators, isKnown);
  const forward = new EscapeSearch(flow, flow.successors, flow.postDominators, isKnown);
  for (const node of innermostFirst(flow, nodes)) {
    if (!isKnown[node] && escapesBothWays(node, backward, forward)) {
      const walk = [...backward.wayBack(), ...forward.wayBack().reverse().slice(1)];
      const item = node - firstNode[cover];
      return { valid: false, counterexample: { item, ...buildCounterexample(model, node, walk) } };
    }
    isKnown[node] = 1;
  }
  return { valid: true };
}

function innermostFirst({ dominators, postDominators }: Flow, nodes: number[]): number[] {
  const reach = (node: number) => dominators.size[node] + postDominators.size[node];
  return nodes.sort((left, right) => reach(left) - reach(right));
}

/** The searches take turns, so the first that is shut in ends both. */
function escapesBothWays(node: number, backward: EscapeSearch, forward: EscapeSearch): boolean {
  backward.begin(node);
  forward.begin(node);
  while (!backward.hasEscaped || !forward.hasEscaped) {
    if (!backward.advance() || !forward.advance()) return false;
  }
  return true;
}

/** Searches breadth-first from a node for one that it is not tied to, passing no known node. */
class EscapeSearch {
  hasEscaped = false;
  private readonly queue: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly visitedFor: Int32Array;
  private done = 0;
  private length = 0;

  constructor(
    private readonly flow: Flow,
    private readonly adjacency: Adjacency,
    /** From what the origin dominates in this tree, the only way on is through the origin again. */
    private readonly deadEnds: DominatorTree,
    private readonly isKnown: Uint8Array,
  ) {
    this.queue = new Int32Array(flow.nodes);
    this.cameFrom = new Int32Array(flow.nodes);
    this.visitedFor = new Int32Array(flow.nodes);
  }

  begin(origin: number): void {
    this.hasEscaped = false;
    this.queue[0] = this.visitedFor[origin] = origin;
    this.done = 0;
    this.length = 1;
  }

  /** Looks at one node's neighbours. Returns false once there is no way out. */
  advance(): boolean {
    if (this.hasEscaped) return true;
    const { flow, queue } = this;
    const { start, list } = this.adjacency;
    const origin = queue[0];
    const current = queue[this.done++];
    for (let at = start[current]; at < start[current + 1] && !this.hasEscaped; at++) {
      const node = list[at];
      if (this.visitedFor[node] === origin || !isLive(flow, node) || dominates(this.deadEnds, origin, node))
        continue;
      this.visitedFor[node] = origin;
      this.cameFrom[node] = current;
      this.hasEscaped = !isTied(flow, origin, node);
      if (this.hasEscaped || !this.isKnown[node]) queue[this.length++] = node;
    }
    return this.done < this.length;
  }

  /** From where the search escaped to its origin. */
  wayBack(): number[] {
    const nodes = [this.queue[this.length - 1]];
    while (nodes.at(-1) !== this.queue[0]) nodes.push(this.cameFrom[nodes.at(-1)!]);
    return nodes;
  }
}
