/**
 * The text of a source, for telling what the user wrote at a debug location from what the compiler added
 * there. Offsets count bytes, as the columns of debug information do.
 */
import type { Place } from '../../compiled/items.js';
import { OPAQUE } from '../../compiled/bare-code.js';

/** No search goes further, so that time stays linear even for generated code on one line. */
const REACH = 4000;

const TOKEN = /\w+|&&|\|\||[^]/y;
const HEADER_KEYWORD = /\b(if|while|for|switch)(\s+(constexpr|co_await))?\s*$/;
const RUST_HEADER = /\b(if|while|for|match)\b(?:[^;{}=]|=(?!>))*$/;
const RUST_DECISION = /^(?:[^;{},]|,(?=[^;{}()]*\)))*?(&&|\|\||\belse\s*\{)/;

const DIRECTIVE = /^[ \t]*#[ \t]*(?:(ifndef\s+(\w+).*\s+#\s*define\s+\2\b)|(if)|endif)/gm;

type Extent = [start: number, end: number];

export class SourceCode {
  /** With spaces for comments, literals and directives. */
  readonly text: string;
  private readonly lineStarts = [0];
  private readonly conditionals: Extent[];

  constructor(bytes: Buffer) {
    const raw = bytes.toString('latin1').replace(/\r\n?/g, '\n');
    this.text = raw.replace(OPAQUE, (part) => part.replace(/.+/g, (run) => ' '.repeat(run.length)));
    for (let at = raw.indexOf('\n'); at >= 0; at = raw.indexOf('\n', at + 1)) this.lineStarts.push(at + 1);
    this.conditionals = findConditionals(raw);
  }

  /** Whether an `#if` other than an include guard may have left this offset out. */
  isConditional(offset: number): boolean {
    return this.conditionals.some(([start, end]) => start < offset && offset < end);
  }

  /** A column that is missing, or lies beyond the line as it can after `#line`, stands for the first word. */
  offsetOf({ line, column }: Place): number {
    const start = this.lineStarts[line - 1] ?? this.text.length;
    const end = (this.lineStarts[line] ?? this.text.length + 1) - 1;
    if (column > 0 && start + column - 1 <= end) return start + column - 1;
    return start + Math.max(0, this.text.slice(start, Math.min(end, start + REACH)).search(/\S/));
  }

  placeOf(offset: number, nearLine: number): Place {
    let line = Math.min(nearLine, this.lineStarts.length);
    while (this.lineStarts[line - 1] > offset) line--;
    while (this.lineStarts[line] <= offset) line++;
    return { line, column: offset - this.lineStarts[line - 1] + 1 };
  }

  tokenAt(offset: number): string {
    TOKEN.lastIndex = offset;
    return TOKEN.exec(this.text)?.[0] ?? '';
  }

  /** The word or the character before this offset. */
  tokenBefore(offset: number): string {
    let end = offset;
    while (end > 0 && this.text[end - 1] <= ' ') end--;
    return /(\w+|.?)$/.exec(this.text.slice(Math.max(0, end - 16), end))![0];
  }

  restOfLine(offset: number): string {
    return this.text.slice(offset, offset + REACH).split('\n', 1)[0];
  }

  /** Where the statement of C or C++ starts that has this offset at its keyword or between its parentheses. */
  findHeader(offset: number, keyword: string): number | undefined {
    const { text } = this;
    if (this.tokenAt(offset) === keyword) return offset;
    for (let at = offset - 1, depth = 0, semicolons = 0; at >= Math.max(0, offset - REACH); at--) {
      const character = text[at];
      if (character === ')' || character === '}') depth++;
      else if (depth > 0) depth -= Number(character === '(' || character === '{');
      else if (character === '{' || (character === ';' && ++semicolons > 2)) break;
      else if (character === '(') {
        const from = Math.max(0, at - 80);
        const match = HEADER_KEYWORD.exec(text.slice(from, at));
        if (match) return match[1] === keyword ? from + match.index : undefined;
      }
    }
    return undefined;
  }

  /** The `?` that follows the condition which has this offset in it. */
  findQuestionMark(offset: number): number | undefined {
    const { text } = this;
    for (let at = offset, depth = 0; at < Math.min(text.length, offset + REACH); at++) {
      const character = text[at];
      if ('([{'.includes(character)) depth++;
      else if (depth > 0) depth -= Number(')]}'.includes(character));
      else if (character === '?') return at;
      else if (text.startsWith('::', at)) at++;
      else if (';,:}'.includes(character)) break;
    }
    return undefined;
  }

  /** The keyword or operator of Rust that decides on the expression at this offset. */
  findRustDecision(offset: number): string | undefined {
    const end = offset + this.tokenAt(offset).length;
    const header = RUST_HEADER.exec(this.text.slice(Math.max(0, offset - 500), end));
    return (header ?? RUST_DECISION.exec(this.text.slice(offset, offset + 500)))?.[1];
  }
}

/** Past the first parentheses or braces from this offset on. */
export function endOfGroup(text: string, offset: number): number {
  const bracket = /[(){}]/g;
  bracket.lastIndex = offset;
  for (let depth = 0, match = bracket.exec(text); match; match = bracket.exec(text)) {
    depth += match[0] === '(' || match[0] === '{' ? 1 : -1;
    if (depth <= 0) return bracket.lastIndex;
  }
  return text.length;
}

function findConditionals(text: string): Extent[] {
  const extents: Extent[] = [];
  const open: (number | undefined)[] = [];
  for (const { 1: guard, 3: condition, index } of text.matchAll(DIRECTIVE)) {
    if (guard || condition) open.push(guard ? undefined : index);
    else extents.push([open.pop() ?? index, index]);
  }
  return extents;
}
