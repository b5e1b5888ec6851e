/** Moves over IR with sticky patterns, which are fast even before the engine has warmed up. */
import { IrError } from './ir.js';

export const TERMINATORS = new Set(
  'ret br switch indirectbr invoke callbr resume catchswitch catchret cleanupret unreachable'.split(' '),
);

const COMMENT = String.raw`;.*|/\*[^]*?\*/`;
const GAP = new RegExp(String.raw`(?:\s+|${COMMENT})*`, 'y');
const WITHIN_GROUP = new RegExp(String.raw`(?:[^"()[\]{};/]+|"[^"]*"|${COMMENT}|/)*`, 'y');

/** LLVM prints an instruction on a line of its own, but reads several from one. */
const NEXT_INSTRUCTION = String.raw`(?:${[...TERMINATORS].join('|')})(?![-\w$.])|[-\w$.%]+(?::| *=)`;
const CONTINUATION = String.raw`(?:\s|;.*\n)*(?=,|(?:to|unwind|label|cleanup|catch|filter)\s(?!\s*=)|cleanup,)`;
const OPERANDS = new RegExp(
  String.raw`(?:[^\s"()[\]{};]+| (?![\s;]|${NEXT_INSTRUCTION})|"[^"]*"|\([^"();]*\)|` +
    String.raw`[ \t]+(?![\s;]|${NEXT_INSTRUCTION})|(?=[\s;])${CONTINUATION})*`,
  'y',
);

export class Scanner {
  at = 0;

  constructor(readonly text: string) {}

  /** Moves past the pattern, if it stands here. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  /** Skips spaces and comments, and gives the next character, or nothing at the end. */
  peek(): string | undefined {
    this.skip(GAP);
    return this.text[this.at];
  }

  /** Moves to the end of an instruction. */
  skipOperands(): void {
    for (this.skip(OPERANDS); this.isAtGroup(); this.skip(OPERANDS)) this.skipGroup();
  }

  /** Moves from an opening bracket past its partner. */
  skipGroup(): void {
    const start = this.at++;
    for (let depth = 1; depth > 0; this.at++) {
      this.skip(WITHIN_GROUP);
      if (this.at >= this.text.length) throw new IrError(start, 'a bracket is not closed');
      depth += this.isAtGroup() ? 1 : -1;
    }
  }

  /** To be asked where a pattern has stopped. Each takes whole strings, so a quote there has no partner. */
  isAtGroup(): boolean {
    const character = this.text[this.at];
    if (character === '"') throw new IrError(this.at, 'a string is not closed');
    return character === '(' || character === '[' || character === '{';
  }
}
