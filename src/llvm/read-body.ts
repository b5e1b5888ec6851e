/** Reads the blocks of a function. Every terminator writes its successors as `label %name`. */
import { type Block, type Instruction, IrError, NAME, unquote } from './ir.js';
import { debugNodeOf } from './operands.js';
import { type Scanner, TERMINATORS } from './scanner.js';

const WITH_SUCCESSORS = new Set(['br', 'switch', 'invoke', 'callbr', 'catchswitch', 'catchret']);

/** One string for each saves memory, and compares at once. */
const COMMON_OPCODES = new Map(
  ['load', 'store', 'call', 'br', 'getelementptr', 'icmp', 'alloca', 'zext'].map((word) => [word, word]),
);

/** A label, or else an opcode with the name of its result. */
const OPENING = new RegExp(
  String.raw`(${NAME}):|(?:%(${NAME})\s*=\s*)?(?:(?:must|no)?tail\s+)?([#\w]+)`,
  'y',
);
/** Most instructions, as a compiler prints them with their locations. This takes a third of the time. */
const WHOLE_LINE =
  /\n {2}(?:%([\w.]+) = )?(?:tail )?(?!musttail|notail)([a-z]+) .*, !dbg !(\d+)[^\n;]*(?=\n)/y;
const LABEL = new RegExp(String.raw`"[^"]*"|;.*|(?<![-\w$.%@!])label(?![-\w$.])\s*(%${NAME})?`, 'g');

export interface Jump {
  /** `%name`. */
  operand: string;
  offset: number;
}

export function jumpsOf(text: string, { start, end }: Instruction): Jump[] {
  const jumps: Jump[] = [];
  const own = text.slice(start, end);
  LABEL.lastIndex = 0;
  for (let match = LABEL.exec(own); match; match = LABEL.exec(own)) {
    const operand = match[1];
    if (operand) jumps.push({ operand, offset: start + LABEL.lastIndex - operand.length });
    else if (match[0][0] === 'l') throw new IrError(start + match.index, 'a %name must follow "label"');
  }
  return jumps;
}

export class BodyReader {
  private readonly blocks: Block[] = [];
  /** The block that has no terminator yet. */
  private open: Block | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly name: string,
    private readonly start: number,
    /** Arguments, blocks and values with no name share one count, which names a block that has no label. */
    private nextNumber: number,
  ) {}

  /** From the opening brace to past the closing one. */
  read(): Block[] {
    const { scanner, blocks, name } = this;
    for (scanner.at++; this.readWholeLines() !== '}';) this.readStatement();
    scanner.at++;
    this.refuseOpenBlock();
    if (blocks.length === 0) throw new IrError(this.start, `${name} has no blocks`);
    const indexes = new Map<string, number>();
    blocks.forEach((block, index) => {
      if (indexes.has(block.name)) throw this.fault(block, 'is defined twice');
      indexes.set(block.name, index);
    });
    for (const block of blocks) this.link(block, indexes);
    return blocks;
  }

  /** Returns the character at which it stopped. */
  private readWholeLines(): string | undefined {
    const { scanner } = this;
    for (let match = scanner.match(WHOLE_LINE); match; match = scanner.match(WHOLE_LINE))
      this.add(match[1], match[2], match.index + '\n  '.length, Number(match[3]));
    return scanner.peek();
  }

  private readStatement(): void {
    const { scanner } = this;
    const start = scanner.at;
    const match = scanner.match(OPENING);
    if (match?.[1] !== undefined) return void this.openBlock(match[1], start);
    if (match?.[3] === 'define' || start >= scanner.text.length)
      throw new IrError(this.start, `the definition of ${this.name} is not closed`);
    if (!match) throw new IrError(start, `${this.name} holds something that is no instruction`);
    const opcode = match[3];
    scanner.skipOperands();
    if (opcode[0] === '#' || opcode === 'uselistorder') return;
    this.add(match[2], opcode, start, debugNodeOf(scanner.text.slice(start, scanner.at)));
  }

  private add(result: string | undefined, word: string, start: number, location: number | undefined): void {
    const block = this.open ?? this.openBlock(String(this.nextNumber), start);
    if (result !== undefined) this.noteNumber(result);
    const opcode = COMMON_OPCODES.get(word) ?? word;
    block.instructions.push({ opcode, start, end: this.scanner.at, location });
    if (TERMINATORS.has(opcode)) this.open = undefined;
  }

  private openBlock(label: string, offset: number): Block {
    this.refuseOpenBlock();
    this.noteNumber(label);
    this.open = { name: unquote(label), operand: `%${label}`, offset, instructions: [], successors: [] };
    this.blocks.push(this.open);
    return this.open;
  }

  private noteNumber(name: string): void {
    if (name[0] <= '9' && /^\d+$/.test(name)) this.nextNumber = Number(name) + 1;
  }

  private refuseOpenBlock(): void {
    if (!this.open) return;
    const [stray] = this.open.instructions.flatMap((instruction) => jumpsOf(this.scanner.text, instruction));
    if (stray) throw new IrError(stray.offset, 'this jump belongs to no known terminator');
    throw this.fault(this.open, 'does not end in a terminator');
  }

  private link(block: Block, indexes: Map<string, number>): void {
    const terminator = block.instructions.at(-1)!;
    for (const { operand, offset } of jumpsOf(this.scanner.text, terminator)) {
      const name = unquote(operand.slice(1));
      const index = indexes.get(name);
      if (index === undefined) throw new IrError(offset, `${this.name} has no block %${name}`);
      block.successors.push(index);
    }
    if (block.successors.length === 0 && WITH_SUCCESSORS.has(terminator.opcode))
      throw this.fault(block, `has a ${terminator.opcode} with no label`);
  }

  private fault(block: Block, cause: string): IrError {
    return new IrError(block.offset, `block %${block.name} of ${this.name} ${cause}`);
  }
}
