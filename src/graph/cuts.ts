/**
 * Block coverage by edge probes comes down to a choice of cuts. An ambiguous chain has one *cut* for each
 * step of a walk along it: the edges into its first block from blocks that it is not tied to, the edges
 * between two neighbours, and the edges from its last block to blocks that it is not tied to. Edge probes
 * determine every block exactly when each ambiguous chain has a cut with a probe on every edge.
 *
 * The paper takes any one edge inside a chain for a cut, which parallel edges make wrong.
 */
import { type Adjacency, buildAdjacency } from './adjacency.js';
import { AMBIGUOUS, type Chains, findChains, FROM_PREDECESSORS, FROM_SUCCESSORS } from './chains.js';
import { NONE } from './dominators.js';
import { isLive, isTied } from './flow.js';
import type { Model } from './model.js';
import { inferChains, type ProbePlacement } from './placement.js';
import { RuleWriter, UNKNOWN } from './rule-writer.js';

export interface Cuts {
  chains: Chains;
  /** Per cut: its edges. */
  edgesOf: Adjacency;
  /** Per chain: its cuts. A chain that is not ambiguous has none. */
  cutsOf: Adjacency;
  /** Per cut. */
  chainOf: Int32Array;
  /** Per cut: `2 * node` if its edges leave that node, and one more if they enter it. */
  sideOf: Int32Array;
  /** An edge lies in at most two cuts, `cutAtEnd[2 * edge]` at its tail and the next at its head. */
  cutAtEnd: Int32Array;
}

export function findCuts({ graph: { edges }, flow, entry, isExit, firstNode }: Model): Cuts {
  const chains = findChains(flow);
  const cutAtEnd = new Int32Array(2 * (edges.length + 1)).fill(NONE);
  const cutAtSide = new Int32Array(2 * flow.nodes).fill(NONE);
  const sides = new Int32Array(cutAtSide.length);
  let count = 0;
  const join = (end: number, node: number) => {
    if (chains.kind[chains.chainOf[node]] !== AMBIGUOUS) return;
    const side = 2 * node + (end & 1);
    if (cutAtSide[side] === NONE) {
      sides[count] = side;
      cutAtSide[side] = count++;
    }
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
  const sideOf = sides.subarray(0, count);
  const chainOf = sideOf.map((side) => chains.chainOf[side >> 1]);
  const edgesOf = buildAdjacency(count, [cutAtEnd, cutAtEnd.map((_, end) => end >> 1)]);
  const cutsOf = buildAdjacency(chains.count, [chainOf, chainOf.map((_, cut) => cut)]);
  return { chains, edgesOf, cutsOf, chainOf, sideOf, cutAtEnd };
}

/** An ambiguous chain ran if a probe of its full cut fired, or a tied block on that side of it ran. */
export function inferFromCuts(
  { flow }: Model,
  cuts: Cuts,
  probes: Int32Array,
): Omit<ProbePlacement, 'probes'> {
  const { start, list } = cuts.edgesOf;
  const probeAt = new Int32Array(cuts.cutAtEnd.length / 2).fill(NONE);
  probes.forEach((edge, probe) => (probeAt[edge] = probe));
  const chains = { ...cuts.chains, kind: cuts.chains.kind.slice(), last: cuts.chains.last.slice() };
  const fullCut = new Int32Array(chains.count).fill(NONE);
  cuts.chainOf.forEach((chain, cut) => {
    if (!isFull(cuts, cut, (edge) => probeAt[edge] !== NONE)) return;
    fullCut[chain] = cut;
    chains.kind[chain] = cuts.sideOf[cut] & 1 ? FROM_PREDECESSORS : FROM_SUCCESSORS;
    chains.last[chain] = cuts.sideOf[cut] >> 1;
  });
  const writer = new RuleWriter(probes.length);
  const factOf = inferChains(flow, chains, new Int32Array(chains.count).fill(UNKNOWN), writer, (chain) => {
    const cut = fullCut[chain];
    if (cut !== NONE) for (let at = start[cut]; at < start[cut + 1]; at++) writer.add(probeAt[list[at]]);
  });
  return { factOf, inference: writer.toInference() };
}

export function isFull(
  { edgesOf: { start, list } }: Cuts,
  cut: number,
  isProbed: (edge: number) => boolean,
): boolean {
  for (let at = start[cut]; at < start[cut + 1]; at++) if (!isProbed(list[at])) return false;
  return true;
}

/** The second cut that holds this edge of `cut`, or `NONE`. */
export function otherCut({ cutAtEnd }: Cuts, cut: number, edge: number): number {
  return cutAtEnd[2 * edge] === cut ? cutAtEnd[2 * edge + 1] : cutAtEnd[2 * edge];
}
