/** Turns any graph into the paper's kind, in which each node lies on a walk from source to sink. */
import { type Adjacency, buildAdjacency, type Digraph } from './adjacency.js';
import { createWorkspace, dominates, dominatorTree, type DominatorTree } from './dominators.js';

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
  const workspace = createWorkspace(nodes);
  // With an edge from source to sink, no real node is inferred from either.
  const exits = [SOURCE];
  let { successors, predecessors } = withEdgesToSink(graph, exits);
  const dominators = dominatorTree(SOURCE, successors, predecessors, workspace);
  let postDominators = dominatorTree(SINK, predecessors, successors, workspace);
  for (let node = FIRST_REAL_NODE; node < nodes; node++) {
    if (postDominators.size[node] === 0 && dominators.size[node] !== 0) exits.push(node);
  }
  if (exits.length > 1) {
    // Further edges to the sink change no dominator, since the source already has one.
    ({ successors, predecessors } = withEdgesToSink(graph, exits));
    postDominators = dominatorTree(SINK, predecessors, successors, workspace);
  }
  return { nodes, successors, predecessors, dominators, postDominators };
}

export function isLive(flow: Flow, node: number): boolean {
  return flow.dominators.size[node] !== 0;
}

/** Whether `node` must have run if `other` did. A node is tied to itself, so self-loops drop out. */
export function isTied(flow: Flow, node: number, other: number): boolean {
  return dominates(flow.dominators, node, other) || dominates(flow.postDominators, node, other);
}

function withEdgesToSink({ nodes, from, to }: Digraph, exits: number[]) {
  const sinks = exits.map(() => SINK);
  return {
    successors: buildAdjacency(nodes, [from, to], [exits, sinks]),
    predecessors: buildAdjacency(nodes, [to, from], [sinks, exits]),
  };
}
