/**
 * Block coverage by edge probes comes down to a choice of cuts. An ambiguous chain has one *cut* for each
 * step of a walk along it: the edges into its first block from blocks that it is not tied to, the edges
 * between two neighbours, and the edges from its last block to blocks that it is not tied to. Edge probes
 * determine every block exactly when each ambiguous chain has a cut with a probe on every edge.
 *
 * The paper takes any one edge inside a chain for a cut, which parallel edges make wrong.
 */
import { type Adjacency, buildAdjacency } from './adjacency.js';
import { AMBIGUOUS, findChains } from './chains.js';
import { NONE } from './dominators.js';
import { isLive, isTied } from './flow.js';
import type { Model } from './model.js';

export interface Cuts {
  /** Per cut: its edges. */
  edgesOf: Adjacency;
  /** Per chain: its cuts. A chain that is not ambiguous has none. */
  cutsOf: Adjacency;
  /** Per cut. */
  chainOf: Int32Array;
  /** An edge lies in at most two cuts, `cutAtEnd[2 * edge]` at its tail and the next at its head. */
  cutAtEnd: Int32Array;
}

export function findCuts({ graph: { edges }, flow, entry, isExit, firstNode }: Model): Cuts {
  const chains = findChains(flow);
  const cutAtEnd = new Int32Array(2 * (edges.length + 1)).fill(NONE);
  const cutAtSide = new Int32Array(2 * flow.nodes).fill(NONE);
  const chainOf: number[] = [];
  const join = (end: number, node: number) => {
    const chain = chains.chainOf[node];
    if (chains.kind[chain] !== AMBIGUOUS) return;
    const side = 2 * node + (end & 1);
    if (cutAtSide[side] === NONE) cutAtSide[side] = chainOf.push(chain) - 1;
    cutAtEnd[end] = cutAtSide[side];
  };
  edges.forEach(([from, to], edge) => {
    const [tail, head] = [firstNode.blocks + from, firstNode.blocks + to];
    if (!isLive(flow, tail)) return;
    // A run can end at an exit without taking any edge, so the edges that leave one are no cut.
    const leavesChain = chains.next[tail] === NONE && !isExit[from] && !isTied(flow, tail, head);
    if (leavesChain || chains.next[tail] === head) join(2 * edge, tail);
    if (chains.first[chains.chainOf[head]] === head && !isTied(flow, head, tail)) join(2 * edge + 1, head);
  });
  if (isExit[entry]) join(2 * edges.length + 1, firstNode.blocks + entry);
  return indexCuts(chains.count, Int32Array.from(chainOf), cutAtEnd);
}

function indexCuts(chains: number, chainOf: Int32Array, cutAtEnd: Int32Array): Cuts {
  const ends = cutAtEnd.map((_, end) => end).filter((end) => cutAtEnd[end] !== NONE);
  const cuts = chainOf.map((_, cut) => cut);
  const cutOfEnds = ends.map((end) => cutAtEnd[end]);
  const edgeOfEnds = ends.map((end) => end >> 1);
  return {
    edgesOf: buildAdjacency(cuts.length, [cutOfEnds, edgeOfEnds]),
    cutsOf: buildAdjacency(chains, [chainOf, cuts]),
    chainOf,
    cutAtEnd,
  };
}

/** The second cut that holds this edge of `cut`, or `NONE`. */
export function otherCut({ cutAtEnd }: Cuts, cut: number, edge: number): number {
  return cutAtEnd[2 * edge] === cut ? cutAtEnd[2 * edge + 1] : cutAtEnd[2 * edge];
}
