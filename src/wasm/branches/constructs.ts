/** What the text says about a place where the code forks. Debug information names no constructs. */
import type { Outline } from '../../compiled/outline.js';
import type { Extent } from '../binary/reader.js';

/** All offsets are into the text. */
export interface Construct {
  kind: 'if' | 'switch' | 'loop' | 'expression';
  /** The keyword and its condition, or the whole of an expression. */
  head: Extent;
  /** What an `if`, a `switch` or a loop controls. */
  body: Extent;
  /** Arms are ordered by how soon the text reaches them from here. */
  origin: number;
}

const KINDS = { if: 'if', switch: 'switch', match: 'switch', while: 'loop', for: 'loop' } as const;
const KEYWORD = /\b(if|switch|match|while|for)\b(\s*(?:constexpr\s*)?\()?/g;
const CONDITIONAL_OPERATOR = /&&|\|\||\?|=>|\b(and|or)\b|\blet\b[^]*\belse\b/;
const MAX_STATEMENT_CHARACTERS = 4000;

/** Undefined where the user wrote no condition, as at the guard of a `static` or the clean-up of a scope. */
export function findConstruct(outline: Outline, at: number, isRust: boolean): Construct | undefined {
  const { code } = outline;
  if (code[at] === '}') return findDoWhile(outline, at);
  const statement = { start: findBoundary(outline, at - 1, -1) + 1, end: findBoundary(outline, at, 1) };
  const text = code.slice(statement.start, statement.end);
  for (const { 0: opening, 1: keyword, 2: parenthesis, index } of [...text.matchAll(KEYWORD)].reverse()) {
    const start = statement.start + index;
    const close = parenthesis && !isRust ? outline.partnerOf(start + opening.length - 1) : undefined;
    const head = { start, end: close === undefined ? statement.end : close + 1 };
    if (at < start || at >= head.end || (!isRust && keyword === 'match')) continue;
    const kind = KINDS[keyword as keyof typeof KINDS];
    // A Rust pattern stands before the value that it tests.
    return { kind, head, body: findBody(outline, head.end), origin: isRust ? start : at };
  }
  if (!CONDITIONAL_OPERATOR.test(text)) return undefined;
  return { kind: 'expression', head: statement, body: { start: 0, end: 0 }, origin: at };
}

/** From `start` up to the brace that closes the block around it. */
export function restOfBlock(outline: Outline, start: number): Extent {
  const { code } = outline;
  let end = start;
  for (; end < code.length && code[end] !== '}'; end++)
    if (code[end] === '{') end = outline.partnerOf(end) ?? end;
  return { start, end: end - 1 };
}

/** Clang places the test of a `do` at the brace that closes its body. */
function findDoWhile(outline: Outline, close: number): Construct | undefined {
  const open = outline.partnerOf(close);
  if (open === undefined || !/\bdo\s*$/.test(outline.code.slice(Math.max(0, open - 200), open)))
    return undefined;
  const head = { start: close, end: findBoundary(outline, close + 1, 1) };
  return { kind: 'loop', head, body: { start: open, end: close }, origin: open };
}

function findBody(outline: Outline, start: number): Extent {
  const boundary = findBoundary(outline, start, 1);
  return { start, end: (outline.code[boundary] === '{' && outline.partnerOf(boundary)) || boundary };
}

/** The nearest `;` or brace in this direction, but for those inside brackets that it passes whole. */
function findBoundary(outline: Outline, from: number, step: 1 | -1): number {
  const { code } = outline;
  let at = from;
  for (; Math.abs(at - from) < MAX_STATEMENT_CHARACTERS && at >= 0 && at < code.length; at += step) {
    if (';{}'.includes(code[at])) break;
    if ((step > 0 ? '([' : ')]').includes(code[at])) at = outline.partnerOf(at) ?? at;
  }
  return at;
}
