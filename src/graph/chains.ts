/**
 * The heart of Chen, Hoag, Lee, Mestre and Pupyrev, "Minimum Coverage Instrumentation" (arXiv 2208.13907).
 *
 * A node is *tied* to the nodes that it dominates or post-dominates: if one of them ran, so did it. A
 * *chain* is a longest path whose nodes are all tied to each other, so they run together. A chain follows
 * from the predecessors of its first node if that node is tied to them all, or else likewise from the
 * successors of its last. Otherwise it is *ambiguous*: every valid plan has a probe on it.
 */
import type { Adjacency } from './adjacency.js';
import { NONE } from './dominators.js';
import { FIRST_REAL_NODE, type Flow, isLive, isTied } from './flow.js';

export const AMBIGUOUS = 0;
export const FROM_PREDECESSORS = 1;
export const FROM_SUCCESSORS = 2;

export interface Chains {
  count: number;
  /** Per node: its chain, or `NONE` for the source, the sink and dead nodes. */
  chainOf: Int32Array;
  /** Per node: the one after it in its chain, or `NONE`. */
  next: Int32Array;
  /** Per chain. */
  first: Int32Array;
  last: Int32Array;
  kind: Uint8Array;
}

export function findChains(flow: Flow): Chains {
  const { nodes } = flow;
  const next = linkNodes(flow);
  const chainOf = new Int32Array(nodes).fill(NONE);
  const first = new Int32Array(nodes);
  const last = new Int32Array(nodes);
  const kind = new Uint8Array(nodes);
  let count = 0;
  for (let head = FIRST_REAL_NODE; head < nodes; head++) {
    if (!isLive(flow, head) || next[flow.dominators.parent[head]] === head) continue;
    let tail = head;
    for (chainOf[tail] = count; next[tail] !== NONE; chainOf[tail] = count) tail = next[tail];
    first[count] = head;
    last[count] = tail;
    if (isTiedToAll(flow, head, flow.predecessors)) kind[count] = FROM_PREDECESSORS;
    else if (isTiedToAll(flow, tail, flow.successors)) kind[count] = FROM_SUCCESSORS;
    count++;
  }
  return { count, chainOf, next, first, last, kind };
}

/** These are the paper's cycles of two: an edge whose ends are each other's nearest (post-)dominator. */
function linkNodes({ nodes, successors, dominators, postDominators }: Flow): Int32Array {
  const { start, list } = successors;
  const next = new Int32Array(nodes).fill(NONE);
  for (let node = FIRST_REAL_NODE; node < nodes; node++) {
    const after = postDominators.parent[node];
    if (dominators.parent[after] !== node) continue;
    for (let at = start[node]; at < start[node + 1]; at++) if (list[at] === after) next[node] = after;
  }
  return next;
}

function isTiedToAll(flow: Flow, node: number, { start, list }: Adjacency): boolean {
  for (let at = start[node]; at < start[node + 1]; at++) {
    if (isLive(flow, list[at]) && !isTied(flow, node, list[at])) return false;
  }
  return true;
}
