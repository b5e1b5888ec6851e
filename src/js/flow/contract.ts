/** Probes sit only at items, so the planner gets a graph of blocks alone, with every join bypassed. */
import { SINK, SOURCE } from '../../graph/placement.js';
import { JOIN } from './flow.js';
import type { Flow } from './flow.js';

export interface BlockGraph {
  nodes: number;
  from: number[];
  to: number[];
}

/** Bypassing is quadratic at worst, as with thousands of default values in one pattern. */
const STEPS_PER_EDGE = 16;
const BASE_STEPS = 1_000_000;
/** What one block may still take once the budget is spent. */
const STEPS_PER_BLOCK = 32;

export function contractJoins({ blocks, blockOf, firstEdge, nextEdge, target }: Flow): BlockGraph {
  const from: number[] = [];
  const to: number[] = [];
  const seenFrom = new Int32Array(blockOf.length).fill(-1);
  const pending: number[] = [];
  const cutNodes: number[] = [];
  let budget = BASE_STEPS + STEPS_PER_EDGE * target.length;

  /** Links `origin` to the blocks next after the pending nodes. Returns false if it ran out of steps. */
  const link = (origin: number, steps: number): boolean => {
    for (const limit = budget - steps; pending.length > 0;) {
      if (budget < limit) return false;
      for (let edge = firstEdge[pending.pop()!]; edge >= 0 && budget-- >= limit; edge = nextEdge[edge]) {
        const node = target[edge];
        if (seenFrom[node] === origin) continue;
        seenFrom[node] = origin;
        if (blockOf[node] === JOIN) {
          pending.push(node);
        } else {
          from.push(origin);
          to.push(blockOf[node]);
        }
      }
      if (budget < limit) return false;
    }
    return true;
  };

  for (let node = SINK + 1; node < blockOf.length; node++) {
    if (blockOf[node] === JOIN) continue;
    pending.push(node);
    if (link(blockOf[node], Math.max(budget, STEPS_PER_BLOCK))) continue;
    // Treat a run through here as one that ends and another that starts: it covers the same blocks.
    pending.length = 0;
    from.push(blockOf[node]);
    to.push(SINK);
    cutNodes.push(node);
  }
  pending.push(SOURCE);
  for (const node of cutNodes) pending.push(node);
  link(SOURCE, Infinity);
  return { nodes: blocks, from, to };
}
