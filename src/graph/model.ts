/**
 * A user's graph as a flow. Its nodes are the source, the sink and the blocks. A *split* model goes on
 * with a node in the middle of each edge, and one for the edge into the entry.
 */
import { buildAdjacency, type Digraph, neighbours, reachable } from './adjacency.js';
import { analyzeFlow, FIRST_REAL_NODE, type Flow, SINK, SOURCE } from './flow.js';
import type { Graph, Kind } from './graph.js';

export interface Model {
  graph: Graph;
  flow: Flow;
  entry: number;
  /** Per block: 1 if a run may end there. */
  isExit: Uint8Array;
  /** The node of block 0, and of edge 0 in a split model. */
  firstNode: Record<Kind, number>;
}

export function buildModel(graph: Graph, isSplit: boolean): Model {
  // The flow finds endless loops by itself, but would let a run end in the middle of an edge.
  const isExit = isSplit ? findExits(graph) : findPlainExits(graph);
  const entry = graph.entry ?? 0;
  const firstNode = { blocks: FIRST_REAL_NODE, edges: FIRST_REAL_NODE + graph.blocks };
  const flow = analyzeFlow(connect({ graph, entry, isExit, firstNode }, isSplit));
  for (const node of neighbours(flow.predecessors, SINK))
    if (node !== SOURCE) isExit[node - firstNode.blocks] = 1;
  return { graph, flow, entry, isExit, firstNode };
}

/** The plain exits, and the blocks that can reach none. */
export function findExits(graph: Graph): Uint8Array {
  const { blocks, edges } = graph;
  const isExit = findPlainExits(graph);
  const [from, to] = [new Int32Array(edges.length), new Int32Array(edges.length)];
  for (let edge = 0; edge < edges.length; edge++) {
    from[edge] = edges[edge][0];
    to[edge] = edges[edge][1];
  }
  const roots = [];
  for (let block = 0; block < blocks; block++) if (isExit[block]) roots.push(block);
  const canEnd = reachable(buildAdjacency(blocks, [to, from]), roots);
  for (let block = 0; block < blocks; block++) if (!canEnd[block]) isExit[block] = 1;
  return isExit;
}

/** The listed exits, and the blocks with no successor. */
function findPlainExits({ blocks, edges, exits = [] }: Graph): Uint8Array {
  const isExit = new Uint8Array(blocks).fill(1);
  for (let edge = 0; edge < edges.length; edge++) isExit[edges[edge][0]] = 0;
  for (const block of exits) isExit[block] = 1;
  return isExit;
}

function connect({ graph, entry, isExit, firstNode }: Omit<Model, 'flow'>, isSplit: boolean): Digraph {
  const { blocks, edges } = graph;
  const exits = isExit.reduce((sum, flag) => sum + flag, 0);
  const from = new Int32Array((edges.length + 1) * (isSplit ? 2 : 1) + exits);
  const to = new Int32Array(from.length);
  let length = 0;
  const add = (tail: number, head: number) => {
    from[length] = tail;
    to[length++] = head;
  };
  const addEdge = (edge: number, tail: number, head: number) => {
    if (isSplit) add(tail, firstNode.edges + edge);
    add(isSplit ? firstNode.edges + edge : tail, head);
  };
  for (let edge = 0; edge < edges.length; edge++) {
    addEdge(edge, firstNode.blocks + edges[edge][0], firstNode.blocks + edges[edge][1]);
  }
  addEdge(edges.length, SOURCE, firstNode.blocks + entry);
  for (let block = 0; block < blocks; block++) if (isExit[block]) add(firstNode.blocks + block, SINK);
  return { nodes: firstNode.edges + (isSplit ? edges.length + 1 : 0), from, to };
}
