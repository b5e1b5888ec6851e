/**
 * The jump from a label with no code to the next label has no place of its own. Clang leaves it that of the
 * statement before, which a run that enters at the label has passed by.
 */
import type { Item } from '../../compiled/items.js';
import type { Block, Instruction } from '../../llvm/ir.js';

/** For one function, whose code must be offered in order. */
export class StalePlaces {
  /** By line: the furthest offset that has had code. */
  private readonly reached = new Map<Item, number>();

  constructor(private readonly blocks: Block[]) {}

  isStale(block: Block, { opcode }: Instruction, line: Item, offset: number): boolean {
    if (offset <= (this.reached.get(line) ?? -1)) return opcode === 'br' && this.fallsThrough(block);
    this.reached.set(line, offset);
    return false;
  }

  /** All the cases of a macro share one place, and the `break` of its last leads to the next block too. */
  private fallsThrough(block: Block): boolean {
    const [next, other] = block.successors;
    const isNext = other === undefined && this.blocks[next - 1] === block;
    return isNext && !this.blocks[next].name.startsWith('sw.epilog');
  }
}
