/** What is known about the values on the operand stack, within one straight run of code. */
import { Op } from '../binary/opcodes.js';

export interface Operand {
  /** The local that holds the same value, or `NO_LOCAL`. */
  local: number;
  reach: number;
  /** For an `i32`: the highest value that it may have, without a sign. */
  max: number;
  /** For a constant. A large `i64` is only near its value. */
  constant?: number;
}

export const NO_LOCAL = -1;
const MAX_I32 = 2 ** 32 - 1;
export const UNKNOWN: Operand = { local: NO_LOCAL, reach: 0, max: MAX_I32 };

export function atMost(max: number): Operand {
  return max < MAX_I32 ? { local: NO_LOCAL, reach: 0, max } : UNKNOWN;
}

export function constant(value: number): Operand {
  return { local: NO_LOCAL, reach: 0, max: value >>> 0, constant: value };
}

/** The result of an instruction with two operands. A sum that could wrap around is unknown. */
export function combine(op: number, left: Operand, right: Operand): Operand {
  const shift = right.constant === undefined ? undefined : 2 ** (right.constant & 31);
  switch (op) {
    case Op.I32Add: {
      const reach = Math.max(left.reach - right.max, right.reach - left.max);
      const sum = atMost(left.max + right.max);
      return reach > 0 ? { ...sum, reach } : sum;
    }
    case Op.I32And:
      return atMost(Math.min(left.max, right.max));
    case Op.I32Mul:
      return atMost(left.max * right.max);
    case Op.I32Shl:
      return shift ? atMost(left.max * shift) : UNKNOWN;
    case Op.I32ShrU:
      return atMost(Math.floor(left.max / (shift ?? 1)));
    default:
      return UNKNOWN;
  }
}

/** How many operands an instruction of arithmetic takes; 0 for any other. Each gives one result. */
export function arityOf(op: number): number {
  return ARITIES[op];
}

const ARITIES = new Uint8Array(256).fill(2, 0x45, 0xa7).fill(1, 0xa7, 0xc5);
// Tests for zero, counts of bits, and the functions of one float.
for (const [first, last] of [
  [0x45, 0x45],
  [0x50, 0x50],
  [0x67, 0x69],
  [0x79, 0x7b],
  [0x8b, 0x91],
  [0x99, 0x9f],
])
  ARITIES.fill(1, first, last + 1);
