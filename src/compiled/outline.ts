/**
 * Finds where a function or a block ends by matching braces. Debug information gives only the lines that kept
 * code, and those differ from one copy of a function to the next, while the text is the same for all.
 */
import { BareCode } from './bare-code.js';
import type { Place } from './items.js';
import { unitsBefore } from './source-text.js';

/** A source map may place a function at its first statement. */
const STATEMENT = /^\s*(if|for|while|do|switch|match|try|loop)\b/;
/** A call of a macro, and a `match`. Each ends before its bracket. */
const RUST_OPENERS = [/\w!\s*(?=[({])/g, /\bmatch\b[^{]{0,200}(?=\{)/g];
const MAX_SIGNATURE_CHARACTERS = 4000;

export class Outline extends BareCode {
  private readonly lineStarts = [0];

  constructor(private readonly lines: string[]) {
    super(lines.join('\n'));
    for (const line of lines) this.lineStarts.push(this.lineStarts.at(-1)! + line.length + 1);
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
      if (!'([{'.includes(code[at])) continue;
      const end = this.partnerOf(at);
      if (end === undefined) return undefined;
      if (code[at] === '{' && !this.isInitializer(start, at, end)) return this.lineAt(end);
      at = end;
    }
    return undefined;
  }

  /** The line that closes the Rust macros and matches which `line` opens. */
  lastLineInside(line: number): number {
    const start = this.lineStarts[line - 1];
    const text = start === undefined ? '' : this.code.slice(start, this.lineStarts[line]);
    return RUST_OPENERS.flatMap((opener) => [...text.matchAll(opener)])
      .map((match) => this.partnerOf(start + match.index + match[0].length))
      .reduce<number>((last, end) => (end === undefined ? last : Math.max(last, this.lineAt(end))), line);
  }

  /** A line table places a function at its brace, which may follow parameters that began on an earlier line. */
  private afterParameters(line: string, lineStart: number): number {
    const close = line.lastIndexOf(')');
    return close >= 0 && this.partnerOf(lineStart + close)! < lineStart ? close + 1 : 0;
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

/** Where the last part of a function's name stands before its parameters. */
function findName(line: string, name: string): number | undefined {
  const word = /(?:^|[:~./#])(operator\b|\w+(?=\(|$))/.exec(name)?.[1];
  for (const match of line.matchAll(/\b(?:operator\b|\w+(?=\s*(?:[(<]|$)))/g))
    if (match[0] === word) return match.index;
  return undefined;
}

/** Where a C++ lambda or a Rust closure starts. */
function findClosure(line: string, name: string): number | undefined {
  if (!/operator\(\)|closure|lambda/.test(name)) return undefined;
  const at = line.search(/\[[^[\]]*\]\s*[({]|\|[^|]*\|/);
  return at < 0 ? undefined : at;
}
