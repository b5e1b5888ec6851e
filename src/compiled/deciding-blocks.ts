import type { DominatorTree } from '../graph/dominators.js';
import { type Flow, isLive } from '../graph/flow.js';

/** Whether any of `blocks` ran follows from fewer: a block adds nothing beside one that must run with it. */
export function decidingBlocks(flow: Flow, blocks: number[]): number[] {
  const live = blocks.filter((block) => isLive(flow, block));
  return live.length <= 1 ? live : topmost(flow.postDominators, topmost(flow.dominators, live));
}

function topmost({ place, size }: DominatorTree, blocks: number[]): number[] {
  let coveredUpTo = 0;
  return blocks
    .toSorted((one, other) => place[one] - place[other])
    .filter((block) => {
      if (place[block] < coveredUpTo) return false;
      coveredUpTo = place[block] + size[block];
      return true;
    });
}
