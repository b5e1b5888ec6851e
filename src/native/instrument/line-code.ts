/**
 * Which instructions show that their line ran. Compilers also put a location on clean-ups and on the jumps that
 * join paths, often that of a statement which the run passed by, and add more of them when they optimise.
 */
import type { Block, Instruction } from '../../llvm/ir.js';
import { calleeOf, isCall } from '../../llvm/operands.js';
import type { SourcePlace } from './places.js';

const NO_CODE = new Set(['phi', 'landingpad', 'unreachable', 'resume']);
const MARKER = /^llvm\.(lifetime|dbg|invariant|stackrestore|fake\.use|experimental\.noalias|pseudoprobe)/;
const DESTRUCTOR = /^_Z.*D[012](B\w+)?Ev$|drop_in_place|drop_glue/;
/** Clang's slots for clean-ups and for the result, and rustc's for the debugger. */
const BOOKKEEPING = /%cleanup\.[a-z]|= load .*, ptr %retval,|\.dbg\.spill\b/;
const JOINING_BLOCK = /\.end\d*$|cleanup/;
const RUST_JUMPS = new Set(['break', 'continue', 'return', 'loop']);

/** Before the optimiser. `text` is that of the instruction. */
export function isWrittenCode(
  block: Block,
  instruction: Instruction,
  text: string,
  place: SourcePlace,
): boolean {
  const { opcode } = instruction;
  const { code, offset } = place;
  if (NO_CODE.has(opcode) || isAtBracket(place)) return false;
  if (opcode === 'br' && block.successors.length === 1) return isWrittenJump(block, place);
  if (!isCall(instruction)) return !BOOKKEEPING.test(text);
  const callee = calleeOf(text) ?? '';
  return DESTRUCTOR.test(callee)
    ? /~|delete|drop_in_place/.test(code.restOfLine(offset))
    : !MARKER.test(callee);
}

/** After it. The optimiser moves arithmetic and loads to wherever it likes, and their locations with them. */
export function staysInPlace(
  block: Block,
  instruction: Instruction,
  text: string,
  place: SourcePlace,
): boolean {
  const { opcode } = instruction;
  const isEffect = isCall(instruction)
    ? !/^llvm\.(?!mem|trap)/.test(calleeOf(text) ?? '')
    : /^(store|atomicrmw|cmpxchg|ret)$/.test(opcode) ||
      (block.successors.length > 1 && /^(br|switch)$/.test(opcode));
  return isEffect && isWrittenCode(block, instruction, text, place);
}

export function isAtBracket({ code, offset }: SourcePlace): boolean {
  const character = code.text[offset];
  return character === '}' || character === ')' || character === ']' || character === ';';
}

/** A jump is all the code of `break;`, of `do {`, or of a macro that stands for one. */
function isWrittenJump(block: Block, { code, offset, subprogram }: SourcePlace): boolean {
  const token = code.tokenAt(offset);
  if (subprogram.isRust) return RUST_JUMPS.has(token);
  if (!/^\w/.test(token)) return false;
  const before = code.tokenBefore(offset);
  // The jump out of `for (…) if (…) break;` stands at the last token of the loop, which is `break`.
  if (before === ')' || before === 'else' || before === 'do') return !JOINING_BLOCK.test(block.name);
  return ';{}:]'.includes(before);
}
