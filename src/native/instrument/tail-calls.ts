/**
 * The optimiser turns a last call into a jump, and deep recursion may count on that. A probe after the call
 * would undo it, so the `return;` or `break;` that follows a recursive one is no line.
 */
import type { Block, Instruction, IrFunction, IrModule } from '../../llvm/ir.js';
import { calleeOf, isCall, textOf } from '../../llvm/operands.js';

/** Bounds on both searches keep rewriting linear. */
const MAX_JUMPS = 8;
const MAX_FUNCTIONS = 64;

const ONLY_RETURNS = /^(br label |ret void|call void @llvm\.lifetime\.end)/;

/** What must stay free of probes in one function. */
export interface Tails {
  /** Calls that may lead back to the function, and after which it only returns. */
  calls: Set<Instruction>;
  /** The blocks between those and the return. */
  blocks: Set<Block>;
}

export class TailCalls {
  private readonly callees = new Map<IrFunction, IrFunction[]>();

  constructor(private readonly module: IrModule) {}

  of(caller: IrFunction): Tails {
    const tails: Tails = { calls: new Set(), blocks: new Set() };
    for (const block of caller.blocks) {
      const last = block.instructions.findLast((instruction) => !this.onlyReturns(instruction));
      const callee = last?.opcode === 'call' ? this.definitionOf(last) : undefined;
      const way = callee && this.wayToReturn(block, caller);
      if (!way || !this.reaches(callee, caller)) continue;
      tails.calls.add(last!);
      for (const next of way) tails.blocks.add(next);
    }
    return tails;
  }

  private onlyReturns(instruction: Instruction): boolean {
    return ONLY_RETURNS.test(textOf(this.module, instruction));
  }

  private wayToReturn(block: Block, { blocks }: IrFunction): Block[] | undefined {
    const way: Block[] = [];
    while (block.successors.length > 0) {
      block = blocks[block.successors[0]];
      if (way.push(block) > MAX_JUMPS || !block.instructions.every((next) => this.onlyReturns(next)))
        return undefined;
    }
    return way;
  }

  private reaches(from: IrFunction, target: IrFunction): boolean {
    const found = new Set([from]);
    for (const caller of found) {
      if (found.has(target)) break;
      for (const callee of this.calleesOf(caller))
        if (found.size < MAX_FUNCTIONS || callee === target) found.add(callee);
    }
    return found.has(target);
  }

  private calleesOf(caller: IrFunction): IrFunction[] {
    if (!this.callees.has(caller)) {
      const calls = caller.blocks.flatMap(({ instructions }) => instructions.filter(isCall));
      this.callees.set(caller, [...new Set(calls.flatMap((call) => this.definitionOf(call) ?? []))]);
    }
    return this.callees.get(caller)!;
  }

  private definitionOf(call: Instruction): IrFunction | undefined {
    const callee = this.module.functions.get(calleeOf(textOf(this.module, call)) ?? '');
    return callee?.blocks.length ? callee : undefined;
  }
}
