/** The source lines and functions that debug information names, and the code that belongs to each. */
import type { Measure } from '../../data/plan.js';
import { printable } from '../binary/module.js';
import type { Extent } from '../binary/reader.js';
import type { Source } from './sources.js';

export interface Item {
  source: Source;
  /** Counts from 1. */
  line: number;
  /** Only a function has one. */
  name?: string;
  /** The item ran if any of these did. Building the graph fills this in. */
  blocks: number[];
  /** Whether the linker removed code of it. With no block, such an item is reported as never run. */
  wasDropped: boolean;
}

export function isMeasured({ name }: Item, measure: Measure): boolean {
  return measure === 'all' || measure === (name ? 'functions' : 'statements');
}

export interface CodeRange extends Extent {
  item: Item;
  /** If false, the range counts only for the first instruction in it. */
  spansBlocks: boolean;
}

export class Items {
  readonly ranges: CodeRange[] = [];
  /** Code that has line information, whether or not its sources are reported. */
  readonly described: Extent[] = [];
  /** The offsets of the function bodies that debug information declares a function for. */
  readonly declaredBodies = new Set<number>();
  readonly bySource = new Map<Source, Map<number | string, Item>>();

  line(source: Source, line: number): Item {
    return this.intern(source, line, line);
  }

  /** The instances of a template or a generic are one function, as they are one text. */
  function(source: Source, line: number, fullName: string): Item {
    const name = printable(fullName.replace(/^((?!operator\b)[^<]+)<.*>$/s, '$1'));
    return this.intern(source, `${line} ${name}`, line, name);
  }

  *all(): Generator<Item> {
    for (const ofSource of this.bySource.values()) yield* ofSource.values();
  }

  hasLine(source: Source, line: number): boolean {
    return this.bySource.get(source)?.has(line) ?? false;
  }

  addRange(item: Item, { start, end }: Extent, spansBlocks = true): void {
    if (start >= end) return;
    const last = this.ranges.at(-1);
    if (spansBlocks && last?.spansBlocks && last.item === item && last.end === start) last.end = end;
    else this.ranges.push({ start, end, item, spansBlocks });
  }

  private intern(source: Source, key: number | string, line: number, name?: string): Item {
    let items = this.bySource.get(source);
    if (!items) this.bySource.set(source, (items = new Map()));
    let item = items.get(key);
    if (!item) items.set(key, (item = { source, line, name, blocks: [], wasDropped: false }));
    return item;
  }
}
