/**
 * Which instructions show that their line ran. Compilers also put a location on clean-ups and on the jumps that
 * join paths, often that of a statement which the run passed by, and add more of them when they optimise.
 */
import type { Block, Instruction } from '../../llvm/ir.js';
import { calleeOf, isCall } from '../../llvm/operands.js';
import type { SourcePlace } from './places.js';

const NO_CODE = new Set(['phi', 'landingpad', 'unreachable', 'resume']);
const EFFECTS = new Set(['store', 'atomicrmw', 'cmpxchg']);
const MARKER = /^llvm\.(lifetime|dbg|invariant|stackrestore|fake\.use|experimental\.noalias|pseudoprobe)/;
const DESTRUCTOR = /^_Z.*D[012](B\w+)?Ev$|drop_in_place|drop_glue/;
/** The symbol of a method such as `setD0` ends as that of a destructor does. */
const WRITTEN_CALL = /~|delete|drop_in_place|D[012]\s*\(/;
/** Clang's slots for clean-ups and for the result, and rustc's for the debugger. */
const BOOKKEEPING = /%cleanup\.[a-z]|= load .*, ptr %retval,|\.dbg\.spill\b/;
const SHORT_CIRCUIT = /&&|\|\||and\b|or\b/y;
const JOINING_BLOCK = /\.end\d*$|cleanup/;
const RUST_JUMPS = new Set(['break', 'continue', 'return', 'loop']);

/** `text` is that of the instruction. */
export function isWrittenCode(
  block: Block,
  instruction: Instruction,
  text: string,
  place: SourcePlace,
): boolean {
  const { opcode } = instruction;
  const { code, offset } = place;
  if (NO_CODE.has(opcode) || isAtBracket(place)) return false;
  // Only the early return stands at a `?`, which may be all the code of its line.
  if (place.subprogram.isRust && code.text[offset] === '?') return false;
  // The test of the left operand stands at the operator, which may open the line of the right one.
  if (!place.subprogram.isRust && isAtShortCircuit(place)) return false;
  if (opcode === 'br' && block.successors.length === 1) return isWrittenJump(block, place);
  if (!isCall(instruction)) return !BOOKKEEPING.test(text);
  const callee = calleeOf(text) ?? '';
  return DESTRUCTOR.test(callee) ? WRITTEN_CALL.test(code.restOfLine(offset)) : !MARKER.test(callee);
}

/** Whether the optimiser must leave this on the paths where it was written. Tests and arithmetic it moves. */
export function isEffect(instruction: Instruction, text: string): boolean {
  return isCall(instruction)
    ? !/^llvm\.(?!mem|trap)/.test(calleeOf(text) ?? '')
    : EFFECTS.has(instruction.opcode);
}

/** Whether this ends the life of a variable, at the end of its scope. */
export function isScopeCleanUp(
  instruction: Instruction,
  text: string,
  { code, offset }: SourcePlace,
): boolean {
  if (!isCall(instruction) || code.text[offset] !== '}') return false;
  const callee = calleeOf(text) ?? '';
  return callee.startsWith('llvm.lifetime.end') || callee === '__cxa_end_catch' || DESTRUCTOR.test(callee);
}

export function isAtShortCircuit({ code, offset }: SourcePlace): boolean {
  SHORT_CIRCUIT.lastIndex = offset;
  return SHORT_CIRCUIT.test(code.text);
}

function isAtBracket({ code, offset, subprogram }: SourcePlace): boolean {
  const character = code.text[offset];
  // rustc puts a return just past the function's last brace.
  if (subprogram.isRust && code.text[offset - 1] === '}' && !(character > ' ')) return true;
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
