/** The few things that are asked of an instruction's or a function's text. */
import { type Block, type Instruction, type IrFunction, type IrModule, NAME, unquote } from './ir.js';

const DEBUG_NODE = / !dbg !(\d+)[^"]*$/;
const CALLEE = new RegExp(String.raw` asm |([@%])(${NAME})\(`);

export function textOf({ text }: IrModule, { start, end }: Instruction): string {
  return text.slice(start, end);
}

export function terminatorOf({ instructions }: Block): Instruction {
  return instructions[instructions.length - 1];
}

export function isCall({ opcode }: Instruction): boolean {
  return opcode === 'call' || opcode === 'invoke' || opcode === 'callbr';
}

/** Nothing for a call through a pointer, or to inline assembly. */
export function calleeOf(call: string): string | undefined {
  const match = CALLEE.exec(call);
  return match?.[1] === '@' ? unquote(match[2]) : undefined;
}

/** The number of the metadata node that `!dbg` attaches to an instruction, or to the tail of a function. */
export function debugNodeOf(text: string): number | undefined {
  const node = DEBUG_NODE.exec(text)?.[1];
  return node === undefined ? undefined : Number(node);
}

/** The words after a function's parameters, with its attribute groups spelt out. */
export function attributesOf({ attributeGroups }: IrModule, { tail }: IrFunction): string {
  return tail.replace(/"[^"]*"|@\S+|#\d+/g, (word) => attributeGroups.get(word) ?? '');
}
