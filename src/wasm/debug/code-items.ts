/** Items, with the stretches of code that debug information gives to each. Building the graph adds the blocks. */
import { type Item, Items } from '../../compiled/items.js';
import type { Measure } from '../../data/plan.js';
import type { Extent } from '../binary/reader.js';

export function isMeasured({ name }: Item, measure: Measure): boolean {
  return measure === 'all' || measure === (name ? 'functions' : 'statements');
}

export interface CodeRange extends Extent {
  item: Item;
  /** If false, the range counts only for the first instruction in it. */
  spansBlocks: boolean;
}

export class CodeItems extends Items {
  readonly ranges: CodeRange[] = [];
  /** Code that has line information, whether or not its sources are reported. */
  readonly described: Extent[] = [];
  /** The offsets of the function bodies that debug information declares a function for. */
  readonly declaredBodies = new Set<number>();

  addRange(item: Item, { start, end }: Extent, spansBlocks = true): void {
    if (start >= end) return;
    const last = this.ranges.at(-1);
    if (spansBlocks && last?.spansBlocks && last.item === item && last.end === start) last.end = end;
    else this.ranges.push({ start, end, item, spansBlocks });
  }
}
