/** The branches of a Rust function: those in the head of an `if`, `while`, `for` or `match`, or before `&&`, `||` or `else`. */
import type { Branch } from '../../data/plan.js';
import type { Block, IrModule } from '../../llvm/ir.js';
import { calleeOf, isCall, textOf } from '../../llvm/operands.js';
import { armsOf, type Decision, type Fork } from './decisions.js';

/** What rustc calls when one of its own checks fails: overflow, division, bounds and pointers. */
const FAILED_CHECK = /4core9panicking\w*(panic_const|panic_bounds_check|pointer_dereference|invalid_enum)/;

const TYPES: Record<string, Branch['type']> = { match: 'switch', '&&': 'binary-expr', '||': 'binary-expr' };

export class RustBranches {
  readonly decisions: Decision[] = [];
  private readonly countsByPlace = new Map<string, number>();

  constructor(
    private readonly module: IrModule,
    private readonly blocks: Block[],
  ) {}

  addFork(fork: Fork): void {
    const { source, code, line, column, offset, inlinedAt } = fork.place;
    const keyword = code.tokenAt(offset) === 'await' ? undefined : code.findRustDecision(offset);
    if (!keyword || this.blocks[fork.block].successors.some((target) => this.isFailedCheck(target))) return;
    const arms = armsOf(this.blocks, fork);
    if (arms.length < 2) return;
    const key = `${offset} ${inlinedAt}`;
    const nth = this.countsByPlace.get(key) ?? 0;
    this.countsByPlace.set(key, nth + 1);
    this.decisions.push({ type: TYPES[keyword] ?? 'if', source, line, column, nth, arms });
  }

  private isFailedCheck(block: number): boolean {
    const call = this.blocks[block].instructions.find(isCall);
    return call !== undefined && FAILED_CHECK.test(calleeOf(textOf(this.module, call)) ?? '');
  }
}
