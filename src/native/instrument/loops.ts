/** The loops of a function, by Havlak's method. A loop with several entries counts from the first one found. */
import type { Block } from '../../llvm/ir.js';

export interface Loop {
  header: number;
  /** The blocks that jump back to the header. */
  latches: number[];
  parent?: Loop;
  /** 1 for an outermost loop. */
  depth: number;
}

export interface Loops {
  /** Inner loops come before those around them. Every cycle passes through a header. */
  all: Loop[];
  /** Per block: its innermost loop. */
  of: (Loop | undefined)[];
}

interface Search {
  /** Blocks in the order of their first visit. */
  order: number[];
  /** Per block: its place in `order`, and the place after its last descendant. */
  first: Int32Array;
  after: Int32Array;
  latchesOf: Map<number, number[]>;
}

export function findLoops(blocks: Block[]): Loops {
  const { order, first, after, latchesOf } = searchDepthFirst(blocks);
  const loops: Loops = { all: [], of: [] };
  if (latchesOf.size === 0) return loops;
  const predecessors = blocks.map((): number[] => []);
  for (const from of order) for (const to of blocks[from].successors) predecessors[to].push(from);
  // Per block: the header of the outermost loop found around it so far, or itself.
  const leader = Int32Array.from(blocks.keys());
  loops.of = blocks.map(() => undefined);
  for (const header of order.toReversed()) {
    const latches = latchesOf.get(header);
    if (!latches) continue;
    const loop: Loop = { header, latches, depth: 1 };
    loops.all.push((loops.of[header] = loop));
    for (const pending = [...latches]; pending.length > 0;) {
      const block = findLeader(leader, pending.pop()!);
      if (first[block] <= first[header] || first[block] >= after[header]) continue;
      leader[block] = header;
      if (loops.of[block]) loops.of[block].parent = loop;
      else loops.of[block] = loop;
      for (const predecessor of predecessors[block]) pending.push(predecessor);
    }
  }
  for (const loop of loops.all.toReversed()) loop.depth += loop.parent?.depth ?? 0;
  return loops;
}

function findLeader(leader: Int32Array, block: number): number {
  let at = block;
  while (leader[at] !== at) at = leader[at] = leader[leader[at]];
  return at;
}

function searchDepthFirst(blocks: Block[]): Search {
  const first = new Int32Array(blocks.length).fill(-1, 1);
  const after = new Int32Array(blocks.length);
  const nextSlot = new Int32Array(blocks.length);
  const search: Search = { order: [0], first, after, latchesOf: new Map() };
  for (const path = [0]; path.length > 0;) {
    const from = path[path.length - 1];
    const { successors } = blocks[from];
    if (nextSlot[from] === successors.length) {
      after[path.pop()!] = search.order.length;
      continue;
    }
    const to = successors[nextSlot[from]++];
    if (first[to] < 0) {
      first[to] = search.order.push(to) - 1;
      path.push(to);
    } else if (after[to] === 0 && !search.latchesOf.get(to)?.push(from)) {
      search.latchesOf.set(to, [from]);
    }
  }
  return search;
}
