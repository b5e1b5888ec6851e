/** The instructions at which a run may leave a function, or end. */
import type { Exits } from '../../data/plan.js';
import type { Instruction } from '../../llvm/ir.js';
import { calleeOf, isCall } from '../../llvm/operands.js';
import { type Callees, isVolatileStore } from './callees.js';

const MAY_TRAP = new Set('load store atomicrmw cmpxchg va_arg sdiv udiv srem urem'.split(' '));
/** Clang gives a parameter's own slot this name. */
const OWN_SLOT = /, ptr %[\w.]+\.addr,/;

export function mayLeave(instruction: Instruction, text: string, exits: Exits, callees: Callees): boolean {
  if (exits === 'explicit') return false;
  if (exits === 'calls')
    return isCall(instruction)
      ? !callees.alwaysReturns(text)
      : instruction.opcode === 'store' && isVolatileStore(text);
  if (isCall(instruction)) return !/^llvm\.(lifetime|dbg|expect)\./.test(calleeOf(text) ?? '');
  return MAY_TRAP.has(instruction.opcode) && !OWN_SLOT.test(text);
}
