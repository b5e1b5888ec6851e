/** Gives the lines of one block their nodes, instruction by instruction. */
import type { Item } from '../../compiled/items.js';
import type { Block, Instruction } from '../../llvm/ir.js';
import { terminatorOf } from '../../llvm/operands.js';
import type { FunctionFlow } from './function-flow.js';
import { isEffect, isScopeCleanUp, isWrittenCode } from './line-code.js';
import { jumpAfterCondition, jumpAfterStatement, jumpBeforeBrace } from './lost-jumps.js';
import type { SourcePlace } from './places.js';
import type { StalePlaces } from './stale-places.js';
import { addEntry, type Unit } from './unit.js';

/** Other blocks may go on with a clean-up that several jumps share, and those have kept their locations. */
const OPENS_WITH_STATEMENT =
  /^(entry|(if|sw|do)\.\w+|(for|while)\.(body|end)\d*|(invoke|try)\.cont\d*|catch\d*)$/;

export class BlockLines {
  private readonly seen = new Set<Item>();
  private lastCode: SourcePlace | undefined;
  private mayHoldLostJump: boolean;

  constructor(
    private readonly unit: Unit,
    private readonly flow: FunctionFlow,
    private readonly block: Block,
    /** The place of the test, if the block opens the body of an `if`. */
    private readonly condition: SourcePlace | undefined,
    private readonly stalePlaces: StalePlaces | undefined,
  ) {
    this.mayHoldLostJump = unit.stage === 'source';
  }

  visit(instruction: Instruction, text: string, places: SourcePlace[]): void {
    const { unit, flow } = this;
    for (const place of places) {
      if (!isWrittenCode(this.block, instruction, text, place)) {
        if (this.mayHoldLostJump && isScopeCleanUp(instruction, text, place))
          this.findLostJump(instruction, place);
        continue;
      }
      if (place.inlinedAt !== undefined) addEntry(unit, place.subprogram, flow.nodeAt(instruction));
      const item = unit.items.line(place.source, place.line);
      if (this.stalePlaces?.isStale(this.block, instruction, item, place.offset)) continue;
      this.add(item, instruction);
      if (unit.stage === 'optimized' && isEffect(instruction, text)) unit.fixedLines.add(item);
      if (instruction.opcode === 'store' && text.includes('%retval')) this.mayHoldLostJump = false;
      this.lastCode = place;
    }
  }

  private findLostJump(cleanUp: Instruction, { source, code, line, offset, subprogram }: SourcePlace): void {
    if (subprogram.isRust || this.endsInWrittenReturn()) return;
    const { lastCode, condition } = this;
    if (!lastCode && !OPENS_WITH_STATEMENT.test(this.block.name)) return;
    let jump: number | undefined;
    if (lastCode?.code === code) jump = jumpAfterStatement(code, lastCode.offset);
    else if (condition?.code === code) jump = jumpAfterCondition(code, condition.offset);
    jump ??= jumpBeforeBrace(code, offset);
    if (jump === undefined) return;
    this.add(this.unit.items.line(source, code.placeOf(jump, line).line), cleanUp);
    this.mayHoldLostJump = false;
  }

  private endsInWrittenReturn(): boolean {
    const terminator = terminatorOf(this.block);
    const [place] = terminator.opcode === 'ret' ? this.unit.places.of(terminator) : [];
    return place !== undefined && place.code.text[place.offset] !== '}';
  }

  /** Later code of the same line adds nothing, and so needs no node of its own. */
  private add(item: Item, instruction: Instruction): void {
    if (!this.seen.has(item)) item.blocks.push(this.flow.nodeAt(instruction));
    this.seen.add(item);
  }
}
