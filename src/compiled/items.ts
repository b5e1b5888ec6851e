/**
 * The lines, functions and branches of compiled code, each with the blocks that hold it. Items are known by
 * their place in a source, so the copies that templates, macros and inlining make are one item.
 */
import type { Branch } from '../data/plan.js';
import { withoutTypeArguments } from './names.js';
import type { Source } from './sources.js';

/** As debug information counts: lines from 1, and columns from 1 in bytes, with 0 for none. */
export interface Place {
  line: number;
  column: number;
}

export interface Item {
  source: Source;
  line: number;
  /** Only a function has one. */
  name?: string;
  /** Nodes of the graph. The item ran if any of them did. */
  blocks: number[];
  /** An item with no block is left out, unless this says that its code was removed: then it never ran. */
  wasDropped: boolean;
}

export interface Arm {
  blocks: number[];
  /** Where the arm is shown, if not at its branch. Every copy must give the same. */
  place?: Place;
}

export interface BranchKey extends Place {
  type: Branch['type'];
  armCount: number;
  /** Tells apart, from 0, the branches that one macro puts at one place of one function. */
  nth?: number;
}

export interface BranchItem extends Required<BranchKey> {
  /** Every copy must keep one order, such as true before false. An arm with no block never ran. */
  arms: Arm[];
}

export interface SourceItems {
  lines: Map<number, Item>;
  functions: Map<string, Item>;
  branches: Map<string, BranchItem>;
}

/** Each method gives the same object for the same place. The caller adds blocks to it. */
export class Items {
  readonly bySource = new Map<Source, SourceItems>();

  line(source: Source, line: number): Item {
    return intern(this.of(source).lines, line, () => ({ source, line, blocks: [], wasDropped: false }));
  }

  /** `line` is that of the declaration. Type arguments are dropped from the name. */
  function(source: Source, line: number, fullName: string): Item {
    const name = withoutTypeArguments(fullName);
    const create = (): Item => ({ source, line, name, blocks: [], wasDropped: false });
    return intern(this.of(source).functions, `${line} ${name}`, create);
  }

  branch(source: Source, { line, column, type, armCount, nth = 0 }: BranchKey): BranchItem {
    return intern(this.of(source).branches, `${line} ${column} ${type} ${armCount} ${nth}`, () => {
      const arms = Array.from({ length: armCount }, () => ({ blocks: [] }));
      return { line, column, type, armCount, nth, arms };
    });
  }

  hasLine(source: Source, line: number): boolean {
    return this.bySource.get(source)?.lines.has(line) ?? false;
  }

  private of(source: Source): SourceItems {
    const create = (): SourceItems => ({ lines: new Map(), functions: new Map(), branches: new Map() });
    return intern(this.bySource, source, create);
  }
}

function intern<Key, Value>(known: Map<Key, Value>, key: Key, create: () => Value): Value {
  let value = known.get(key);
  if (value === undefined) known.set(key, (value = create()));
  return value;
}
