/** Items, with the stretches of code that debug information gives to each. Building the graph adds the blocks. */
import { type Item, Items, type Place } from '../../compiled/items.js';
import type { Source } from '../../compiled/sources.js';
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

/** A row of a line table, or a mapping. */
export interface PlacedCode extends Extent, Place, Pick<CodeRange, 'spansBlocks'> {
  source: Source;
}

export class CodeItems extends Items {
  readonly ranges: CodeRange[] = [];
  readonly placed: PlacedCode[] = [];
  /** Code that has line information, whether or not its sources are reported. */
  readonly described: Extent[] = [];
  /** The offsets of the function bodies that debug information declares a function for. */
  readonly declaredBodies = new Set<number>();

  addPlaced(code: PlacedCode): void {
    this.addRange(this.line(code.source, code.line), code, code.spansBlocks);
    if (code.start < code.end && code.column > 0) this.placed.push(code);
  }

  addRange(item: Item, { start, end }: Extent, spansBlocks = true): void {
    if (start >= end) return;
    const last = this.ranges.at(-1);
    if (spansBlocks && last?.spansBlocks && last.item === item && last.end === start) last.end = end;
    else this.ranges.push({ start, end, item, spansBlocks });
  }
}
