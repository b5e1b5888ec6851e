/** Gives the items of one source their spans. A span depends only on the text, so every plan agrees on it. */
import type { Measure, PlannedFile, Span } from '../data/plan.js';
import type { Warn } from '../errors.js';
import { Exclusions } from './exclusions.js';
import type { BranchItem, Item, Place, SourceItems } from './items.js';
import { Outline } from './outline.js';
import { type SourceText, unitsBefore } from './source-text.js';

export interface FileContext {
  measure: Measure;
  /** Gives the number that stands for these blocks until probes are placed. */
  numberOf: (blocks: number[]) => number;
  warn: Warn;
}

export function layOutFile(
  path: string,
  { lines, stored }: SourceText,
  items: SourceItems,
  { measure, numberOf, warn }: FileContext,
): PlannedFile {
  let known: Outline | undefined;
  const outline = (): Outline => (known ??= new Outline(lines));
  const exclusions = new Exclusions(path, lines, outline, warn);
  for (const { line, name } of items.functions.values()) exclusions.noteFunction(line, name!);
  const reported = (all: Map<unknown, Item>): Item[] =>
    [...all.values()].filter((item) => hasCode(item) && !exclusions.excludes(item.line)).sort(byLineAndName);

  const file: PlannedFile = { path, ...stored, statements: [], functions: [], branches: [] };
  for (const item of measure === 'functions' ? [] : reported(items.lines)) {
    const blocks = path.endsWith('.rs') ? withLinesInside(item, items, outline()) : item.blocks;
    file.statements.push({ fact: numberOf(blocks), loc: spanOfLines(lines, item.line, item.line) });
  }
  for (const { line, name, blocks } of measure === 'statements' ? [] : reported(items.functions)) {
    const loc = spanOfLines(lines, line, outline().lastLineOf(line, name) ?? line);
    file.functions.push({ fact: numberOf(blocks), name: name!, decl: spanOfLines(lines, line, line), loc });
  }
  for (const branch of measure === 'all' ? [...items.branches.values()].sort(byPlace) : []) {
    if (exclusions.excludesBranches(branch.line)) continue;
    const arms = branch.arms
      .filter(({ place }) => !place || !exclusions.excludesBranches(place.line))
      .map(({ blocks, place }) => ({ fact: numberOf(blocks), loc: spanOfToken(lines, place ?? branch) }));
    if (arms.length > 0) file.branches.push({ type: branch.type, loc: spanOfToken(lines, branch), arms });
  }
  return file;
}

/**
 * The first line of a long `assert!(` holds only the code for a failure, and that of a `match` only the tests
 * that come after those of ranges. So such a line ran if any line inside did.
 */
function withLinesInside({ line, blocks }: Item, { lines }: SourceItems, outline: Outline): number[] {
  const inside = Array.from({ length: outline.lastLineInside(line) - line }, (_, at) => line + 1 + at);
  return [...blocks, ...inside.flatMap((it) => lines.get(it)?.blocks ?? [])];
}

/** An item with no block lies in dead code, or on markers that do nothing. */
export function hasCode({ blocks, wasDropped }: Item): boolean {
  return blocks.length > 0 || wasDropped;
}

function byLineAndName(one: Item, other: Item): number {
  return one.line - other.line || (one.name! < other.name! ? -1 : 1);
}

function byPlace(one: BranchItem, other: BranchItem): number {
  return one.line - other.line || one.column - other.column || one.nth - other.nth;
}

function spanOfLines(lines: string[], first: number, last: number): Span {
  const indent = Math.max(0, (lines[first - 1] ?? '').search(/\S/));
  return [first, indent, last, (lines[last - 1] ?? '').trimEnd().length];
}

function spanOfToken(lines: string[], { line, column }: Place): Span {
  const text = lines[line - 1] ?? '';
  if (column === 0 || text === '') return spanOfLines(lines, line, line);
  const start = unitsBefore(text, column);
  return [line, start, line, start + /^(\w+|&&|\|\||[<>=!]=|.?)/.exec(text.slice(start))![0].length];
}
