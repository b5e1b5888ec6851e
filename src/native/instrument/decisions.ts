/** What the finders of branches share. */
import type { BranchKey } from '../../compiled/items.js';
import type { Source } from '../../compiled/sources.js';
import type { Block } from '../../llvm/ir.js';
import { isDeadEnd } from './function-flow.js';
import type { SourcePlace } from './places.js';

/** A conditional `br` or a `switch`. */
export interface Fork {
  block: number;
  isSwitch: boolean;
  place: SourcePlace;
  /** That of the last code before it. */
  placeBefore?: SourcePlace;
}

/** The edges from a block to one target, by their indexes among its successors, or else a node. */
export type Way = Edges | number;

export interface Edges {
  block: number;
  slots: number[];
}

/** A branch that the user wrote. An arm ran if any of its ways was taken. */
export interface Decision extends Omit<BranchKey, 'armCount'> {
  source: Source;
  arms: Way[][];
  /** Per arm: the line that it runs, if that has no code of its own. */
  linesOfArms?: (number | undefined)[];
}

/** One arm for each target, with the default of a `switch` last. */
export function armsOf(
  blocks: Block[],
  { block, isSwitch }: Fork,
  isOwnArm: (target: Block) => boolean = () => false,
): Edges[][] {
  const { successors } = blocks[block];
  const slots = [...successors.keys()];
  if (isSwitch) slots.push(slots.shift()!);
  const byTarget = new Map<number, number[]>();
  for (const slot of slots) {
    const target = blocks[successors[slot]];
    const key = isOwnArm(target) ? -1 - slot : successors[slot];
    if (!isDeadEnd(target) && !byTarget.get(key)?.push(slot)) byTarget.set(key, [slot]);
  }
  return Array.from(byTarget.values(), (shared) => [{ block, slots: shared }]);
}
