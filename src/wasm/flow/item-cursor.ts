import type { Item } from '../../compiled/items.js';
import type { Body } from '../binary/module.js';
import type { CodeRange } from '../debug/code-items.js';
import type { Budget } from './budget.js';

/** Follows the decoder through the debug ranges, and tells each item which blocks hold its code. */
export class ItemCursor {
  private readonly ranges: CodeRange[];
  private readonly budget: Budget;
  private at = 0;
  /** Ranges that have begun, and may reach into later blocks. */
  private open: CodeRange[] = [];
  /** Items reached, but not yet given a block. */
  private reached: Item[] = [];
  /** The first block of the current straight run of code. */
  private runStart = 0;
  /** The offset where the next range starts. */
  nextStart = 0;

  /** `ranges` are sorted by their start. */
  constructor(ranges: CodeRange[], budget: Budget) {
    this.ranges = ranges;
    this.budget = budget;
  }

  /** Moves to a function, and says whether any item has code in it. No range reaches in from another. */
  enterFunction(body: Body): boolean {
    this.skipTo(body.header);
    this.open = [];
    return this.nextStart < body.end;
  }

  /** Passes the ranges that start before `offset`. They count only if they extend into a later block. */
  skipTo(offset: number): void {
    while (this.takeRange(offset - 1));
  }

  /** What starts among a function's locals, as its first line does, belongs to its entry. */
  enterLocals(entry: number, end: number): void {
    this.runStart = entry;
    for (let range; (range = this.takeRange(end - 1));) this.reach(range.item);
  }

  /** Control reaches `block`, which starts at `offset`, from more than one place or after a branch. */
  enterBlock(block: number, offset: number): void {
    this.runStart = block;
    if (this.open.length > 0) {
      this.open = this.open.filter(({ end }) => end > offset);
      this.budget.spend(this.open.length, 'debug ranges');
      for (const { item } of this.open) this.reach(item);
    }
    this.advance(offset);
    this.assign(block);
  }

  /** Moves on within a straight run of code, and says whether an item that is new to the run begins. */
  advance(offset: number): boolean {
    for (let range; (range = this.takeRange(offset));) if (range.end > offset) this.reach(range.item);
    return this.reached.length > 0;
  }

  assign(block: number): void {
    for (let item; (item = this.reached.pop());) if (item.blocks.at(-1) !== block) item.blocks.push(block);
  }

  private reach(item: Item): void {
    if ((item.blocks.at(-1) ?? -1) < this.runStart) this.reached.push(item);
  }

  private takeRange(upTo: number): CodeRange | undefined {
    const range = this.ranges[this.at] as CodeRange | undefined;
    this.nextStart = range?.start ?? Infinity;
    if (!range || range.start > upTo) return undefined;
    this.at++;
    if (range.spansBlocks) this.open.push(range);
    return range;
  }
}
