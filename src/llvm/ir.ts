/** What the reader keeps of textual LLVM IR. Operands stay in the text, so any version of LLVM will do. */

export interface Instruction {
  /** Without `tail` and the like. */
  opcode: string;
  /** From its result's name to its last attachment. It may span lines. */
  start: number;
  end: number;
  /** The number of the metadata node that `!dbg` attaches. */
  location: number | undefined;
}

export interface Block {
  name: string;
  /** The name as an operand: `%name`, with any quotes. */
  operand: string;
  offset: number;
  /** The last is the terminator. Debug records are left out. */
  instructions: Instruction[];
  /** Indexes of blocks, one for each `label` of the terminator. */
  successors: number[];
}

export interface IrFunction {
  name: string;
  /** The text before the name, which holds the linkage. */
  head: string;
  /** The text after the parameters, which holds attributes and attachments. */
  tail: string;
  /** None for a declaration. */
  blocks: Block[];
}

export interface IrModule {
  text: string;
  functions: Map<string, IrFunction>;
  /** The words of each attribute group, by its name, such as `#0`. */
  attributeGroups: Map<string, string>;
  /** By the number of a metadata node: where its definition starts. */
  metadata: number[];
}

/** The text is not IR as this reader knows it. The message is a sentence without its full stop. */
export class IrError extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

/** The source of a pattern for what follows `%` or `@`. */
export const NAME = String.raw`(?:"[^"]*"|[-\w$.\\]+)`;

/** `"a\22b"` stands for `a"b`, byte by byte. A number in quotes keeps them: it is a name, not that number. */
export function unquote(name: string): string {
  return name[0] !== '"' || /^"\d+"$/.test(name) ? name : unescape(name.slice(1, -1));
}

export function unescape(text: string): string {
  const decode = (escapes: string): string => Buffer.from(escapes.replaceAll('\\', ''), 'hex').toString();
  return text.replace(/\\\\|(?:\\[\da-f]{2})+/gi, (match) => (match === '\\\\' ? '\\' : decode(match)));
}
