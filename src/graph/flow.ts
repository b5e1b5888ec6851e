/** Turns any graph into the paper's kind, in which each node lies on a walk from source to sink. */
import { type Adjacency, buildAdjacency, type Digraph, reachable } from './adjacency.js';
import { dominates, dominatorTree, type DominatorTree } from './dominators.js';

/** Every run starts here. No edge may lead to it. */
export const SOURCE = 0;
/** Every run ends here. No edge may leave it. */
export const SINK = 1;
export const FIRST_REAL_NODE = 2;

export interface Flow {
  nodes: number;
  successors: Adjacency;
  /** These include dead nodes; test with `isLive`. */
  predecessors: Adjacency;
  dominators: DominatorTree;
  postDominators: DominatorTree;
}

export function analyzeFlow(graph: Digraph): Flow {
  const { nodes } = graph;
  // With an edge from source to sink, no real node is inferred from either.
  let edges = withEdgesToSink(graph, [SOURCE]);
  let predecessors = buildAdjacency(nodes, edges.to, edges.from);
  const endless = indexesOfZeros(reachable(predecessors, [SINK]));
  if (endless.length > 0) {
    edges = withEdgesToSink(edges, endless);
    predecessors = buildAdjacency(nodes, edges.to, edges.from);
  }
  const successors = buildAdjacency(nodes, edges.from, edges.to);
  return {
    nodes,
    successors,
    predecessors,
    dominators: dominatorTree(SOURCE, successors, predecessors),
    postDominators: dominatorTree(SINK, predecessors, successors),
  };
}

export function isLive(flow: Flow, node: number): boolean {
  return flow.dominators.size[node] !== 0;
}

/** Whether `node` must have run if `other` did. A node is tied to itself, so self-loops drop out. */
export function isTied(flow: Flow, node: number, other: number): boolean {
  return dominates(flow.dominators, node, other) || dominates(flow.postDominators, node, other);
}

function withEdgesToSink(
  graph: Pick<Digraph, 'from' | 'to'>,
  exits: number[],
): Record<'from' | 'to', Int32Array> {
  const given = graph.from.length;
  const from = new Int32Array(given + exits.length);
  const to = new Int32Array(from.length);
  from.set(graph.from);
  from.set(exits, given);
  to.set(graph.to);
  to.fill(SINK, given);
  return { from, to };
}

function indexesOfZeros(flags: Uint8Array): number[] {
  const indexes = [];
  for (let at = flags.indexOf(0); at !== -1; at = flags.indexOf(0, at + 1)) indexes.push(at);
  return indexes;
}
