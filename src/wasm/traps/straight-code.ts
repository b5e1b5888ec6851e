/** Follows values through instructions that do not branch, to see which accesses and divisions cannot trap. */
import type { Decoder } from '../binary/decoder.js';
import { Op } from '../binary/opcodes.js';
import { type Reaches, setReach } from './known-reach.js';
import { arityOf, atMost, combine, constant, NO_LOCAL, type Operand, UNKNOWN } from './operands.js';

/** Of each load and then each store, from `i32.load` on. */
const ACCESS_BYTES = [4, 8, 4, 8, 1, 1, 2, 2, 1, 1, 2, 2, 4, 4, 4, 8, 4, 8, 1, 2, 1, 2, 4];
/** An assignment looks at the whole stack, so a deep one is forgotten. */
const MAX_DEPTH = 32;

export class StraightCode {
  reaches: Reaches = new Map();
  /** Only the top of the real stack. What lies below is unknown. */
  private readonly stack: Operand[] = [];

  /** `leastMemory` is in bytes, and undefined unless the first memory has 32-bit addresses. */
  constructor(private readonly leastMemory: number | undefined) {}

  forgetStack(): void {
    this.stack.length = 0;
  }

  /** Returns whether the instruction is one that may trap, but cannot here. */
  step(code: Decoder): boolean {
    const { op, index } = code;
    if (op === Op.LocalGet)
      this.push({ local: index, reach: this.reaches?.get(index) ?? 0, max: UNKNOWN.max });
    else if (op === Op.I32Const || op === Op.I64Const) this.push(constant(index));
    else if (op === Op.LocalSet) this.assign(index);
    else if (op === Op.LocalTee) this.push({ ...this.assign(index), local: index });
    else if (op >= Op.I32Load && op <= Op.I64Store32) return this.access(code);
    else if (arityOf(op) === 2) return this.operate(op);
    else if (arityOf(op) === 1) this.replace(1);
    else if (op === Op.Select) this.replace(3);
    else if (op === Op.GlobalGet || op === Op.F32Const || op === Op.F64Const) this.replace(0);
    else this.forgetStack();
    return false;
  }

  private assign(local: number): Operand {
    const value = this.pop();
    const { stack } = this;
    for (let at = 0; at < stack.length; at++)
      if (stack[at].local === local) stack[at] = { ...stack[at], local: NO_LOCAL };
    setReach(this.reaches, local, this.reachOf(value));
    return value;
  }

  private access({ op, index: offset, namesMemory }: Decoder): boolean {
    const isStore = op >= Op.I32Store;
    if (isStore) this.pop();
    const address = this.pop();
    if (!isStore)
      this.push(op === Op.I32Load8U ? atMost(0xff) : op === Op.I32Load16U ? atMost(0xffff) : UNKNOWN);
    if (namesMemory || this.leastMemory === undefined) return false;
    const needed = offset + ACCESS_BYTES[op - Op.I32Load];
    if (needed <= this.reachOf(address)) return true;
    if (address.local !== NO_LOCAL) setReach(this.reaches, address.local, needed);
    return false;
  }

  /** A division traps only for a divisor of 0 or -1. */
  private operate(op: number): boolean {
    const [right, left] = [this.pop(), this.pop()];
    this.push(combine(op, left, right));
    const isDivision = (op >= Op.I32DivS && op <= Op.I32RemU) || (op >= Op.I64DivS && op <= Op.I64RemU);
    return isDivision && right.constant !== undefined && right.constant > 0;
  }

  private reachOf({ local, reach, max }: Operand): number {
    const bounded = max < UNKNOWN.max ? (this.leastMemory ?? 0) - max : 0;
    return Math.max(reach, bounded, this.reaches?.get(local) ?? 0);
  }

  private replace(operands: number): void {
    for (let left = operands; left > 0; left--) this.pop();
    this.push(UNKNOWN);
  }

  private push(operand: Operand): void {
    if (this.stack.length >= MAX_DEPTH) this.forgetStack();
    this.stack.push(operand);
  }

  private pop(): Operand {
    return this.stack.pop() ?? UNKNOWN;
  }
}
