/** Reads the blocks of a function. Every terminator writes its successors as `label %name`. */
import { type Block, type Instruction, IrError, NAME, unquote } from './ir.js';
import { type Scanner, TERMINATORS } from './scanner.js';

const WITH_SUCCESSORS = new Set(['br', 'switch', 'invoke', 'callbr', 'catchswitch', 'catchret']);

/** A label, or else an opcode with the name of its result. */
const OPENING = new RegExp(
  String.raw`(${NAME}):|(?:%(${NAME})\s*=\s*)?(?:(?:must|no)?tail\s+)?([#\w]+)`,
  'y',
);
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
    for (scanner.at++; scanner.peek() !== '}';) this.readStatement();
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
    const block = this.open ?? this.openBlock(String(this.nextNumber), start);
    if (match[2] !== undefined) this.noteNumber(match[2]);
    block.instructions.push({ opcode, start, end: scanner.at });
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
