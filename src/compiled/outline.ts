/**
 * Finds where a function ends by matching braces. Debug information gives only the lines that kept code, and
 * those differ from one copy of a function to the next, while the text is the same for all.
 */
import type { Place } from './items.js';
import { unitsBefore } from './source-text.js';

/** Comments, literals and directives. */
export const OPAQUE = new RegExp(
  [
    String.raw`//.*`,
    String.raw`/\*[^]*?(?:\*/|$(?![^]))`,
    String.raw`\b(?:u8|[uUL])?R"([^\s()\\]{0,16})\([^]*?\)\1"`,
    String.raw`\b[bc]?r(#*)"[^]*?"\2`,
    String.raw`"(?:[^"\\]|\\[^])*"`,
    // A Rust lifetime has no closing quote.
    String.raw`'(?:[^'\\\n]|\\.[^'\n]{0,8})'`,
    String.raw`^[ \t]*#[ \t]*[a-z](?:.*\\\n)*.*`,
  ].join('|'),
  'gm',
);

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
/** A source map may place a function at its first statement. */
const STATEMENT = /^\s*(if|for|while|do|switch|match|try|loop)\b/;
const MAX_SIGNATURE_CHARACTERS = 4000;

export class Outline {
  /** The text, with spaces for comments, literals and directives. */
  readonly code: string;
  private readonly lineStarts = [0];
  private readonly partners = new Map<number, number>();

  constructor(private readonly lines: string[]) {
    for (const line of lines) this.lineStarts.push(this.lineStarts.at(-1)! + line.length + 1);
    this.code = blankOut(lines.join('\n'));
    const open: number[] = [];
    for (const { 0: bracket, index } of this.code.matchAll(/[()[\]{}]/g)) {
      if (bracket in CLOSERS) open.push(index);
      else if (CLOSERS[this.code[open.at(-1)!]] === bracket)
        this.partners.set(index, open.at(-1)!).set(open.pop()!, index);
      // After a stray bracket, nothing that is open can be trusted.
      else open.length = 0;
    }
  }

  partnerOf(bracket: number): number | undefined {
    return this.partners.get(bracket);
  }

  /** -1 for a place beyond the text. */
  offsetOf({ line, column }: Place): number {
    const text = this.lines.at(line - 1);
    return text === undefined ? -1 : this.lineStarts[line - 1] + unitsBefore(text, column);
  }

  /** The line of the brace that closes what starts on `line`, if that is plain to see. */
  lastLineOf(line: number, name = ''): number | undefined {
    const { code } = this;
    const [lineStart, lineEnd] = [this.lineStarts[line - 1], this.lineStarts[line]];
    if (lineEnd === undefined) return undefined;
    const text = code.slice(lineStart, lineEnd);
    const named = findName(text, name);
    const start = lineStart + (named ?? findClosure(text, name) ?? this.afterParameters(text, lineStart));
    if (name && named === undefined && STATEMENT.test(text)) return undefined;
    for (let at = start; at < start + MAX_SIGNATURE_CHARACTERS && at < code.length; at++) {
      if (';)]}'.includes(code[at])) return undefined;
      // Without the name, this may be a macro that makes a whole function, followed by another.
      if (at >= lineEnd && named === undefined && /[^\s{]/.test(code[at])) return undefined;
      if (!(code[at] in CLOSERS)) continue;
      const end = this.partners.get(at);
      if (end === undefined) return undefined;
      if (code[at] === '{' && !this.isInitializer(start, at, end)) return this.lineAt(end);
      at = end;
    }
    return undefined;
  }

  /** A line table places a function at its brace, which may follow parameters that began on an earlier line. */
  private afterParameters(line: string, lineStart: number): number {
    const close = line.lastIndexOf(')');
    return close >= 0 && this.partners.get(lineStart + close)! < lineStart ? close + 1 : 0;
  }

  /** As in `Point() : x{0}, y{0} {`. */
  private isInitializer(start: number, open: number, close: number): boolean {
    const isInList = /\)[\s\w]*:[^:]/.test(this.code.slice(start, open));
    return isInList && /^\s*[,{]/.test(this.code.slice(close + 1, close + 200));
  }

  private lineAt(offset: number): number {
    let [low, high] = [0, this.lineStarts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** If an arm of an `#if` leaves a brace open, the later arms go too, since they open the same one. */
function blankOut(text: string): string {
  const spaces = (part: string): string => part.replace(/[^\n]/g, ' ');
  const depths: number[] = [];
  const opaque = text.replace(OPAQUE, (part) => (/^\s*#\s*(if|el|endif)/.test(part) ? part : spaces(part)));
  let depth = 0;
  let skipsFrom = Infinity;
  return opaque.replace(/.+/g, (line) => {
    const directive = /^\s*#\s*(if|el|endif)/.exec(line)?.[1];
    if (directive === 'if') depths.push(depth);
    else if (directive === 'el' && depths.at(-1) !== depth) skipsFrom = Math.min(skipsFrom, depths.length);
    else if (directive === 'endif' && depths.pop() !== undefined && depths.length < skipsFrom)
      skipsFrom = Infinity;
    if (directive || skipsFrom !== Infinity) return spaces(line);
    depth += line.split('{').length - line.split('}').length;
    return line;
  });
}

/** Where the last part of a function's name stands before its parameters. */
function findName(line: string, name: string): number | undefined {
  const word = /(?:^|[:~./#])(operator\b|\w+(?=\(|$))/.exec(name)?.[1];
  const pattern = word === 'operator' ? /\boperator\b/ : word && new RegExp(String.raw`\b${word}\s*([(<]|$)`);
  const at = pattern ? line.search(pattern) : -1;
  return at < 0 ? undefined : at;
}

/** Where a C++ lambda or a Rust closure starts. */
function findClosure(line: string, name: string): number | undefined {
  if (!/operator\(\)|closure|lambda/.test(name)) return undefined;
  const at = line.search(/\[[^[\]]*\]\s*[({]|\|[^|]*\|/);
  return at < 0 ? undefined : at;
}
