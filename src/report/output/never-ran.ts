/** Lists the functions that never ran, largest first: where to look for dead code. */
import { relative, sep } from 'node:path';
import type { FileCoverage, Location, Range } from 'istanbul-lib-coverage';
import libReport, { type Context, type ReportNode } from 'istanbul-lib-report';
import { printable } from './plain-text.js';
import { sourceLines } from './source-lines.js';

export interface NeverRanOptions {
  /** A file in the report folder. The default is standard output. */
  file?: string;
  /** Paths are shown relative to this folder. The default is the current one. */
  projectRoot?: string;
}

interface IdleFunction {
  name: string;
  path: string;
  start: Location;
  end: Location;
  /** Debug information gives only the start of a compiled function. */
  isEndKnown: boolean;
}

const lineCount = ({ start, end, isEndKnown }: IdleFunction) => (isEndKnown ? end.line - start.line + 1 : 0);
// A source map may leave the end column open.
const width = ({ start, end }: IdleFunction) => (Number.isFinite(end.column) ? end.column - start.column : 0);

function largestFirst(a: IdleFunction, b: IdleFunction): number {
  return (
    lineCount(b) - lineCount(a) ||
    (lineCount(a) === 1 ? width(b) - width(a) : 0) ||
    a.path.localeCompare(b.path, 'en') ||
    a.start.line - b.start.line ||
    a.start.column - b.start.column
  );
}

/** Istanbul's `loc` is the body alone, so a function starts at its `decl`. */
function extent({ decl, loc }: { decl: Range; loc: Range }): Range {
  return { start: decl.start.line <= loc.start.line ? decl.start : loc.start, end: loc.end };
}

const NAME = String.raw`[\p{ID_Start}$_#][\p{ID_Continue}$.]*`;
const ASSIGNED = new RegExp(String.raw`(${NAME})\s*(?::[^=,;]*)?=\s*$`, 'u');
const PROPERTY = new RegExp(String.raw`(?:^|[{,])\s*(${NAME})\s*:\s*$`, 'u');
const METHOD = new RegExp(String.raw`^(?:[a-z]+\s+|\*\s*)*(?!(?:async|function)\b)(${NAME})\s*[(<]`, 'u');
const NAME_REACH = 100;

/** Istanbul names neither arrows nor methods, but the text around their start usually does. */
function nameAt(line: string, column: number): string | undefined {
  const before = line.slice(Math.max(0, column - NAME_REACH), column);
  const after = line.slice(column, column + NAME_REACH);
  return (ASSIGNED.exec(before) ?? PROPERTY.exec(before) ?? METHOD.exec(after))?.[1];
}

function formatTable(functions: IdleFunction[]): string[] {
  const rows = functions.map((idle) => [
    String(lineCount(idle) || '?'),
    printable(idle.name),
    `${printable(idle.path)}:${idle.start.line}:${idle.start.column + 1}`,
  ]);
  rows.unshift(['Lines', 'Function', 'Location']);
  const widest = (column: number) => rows.reduce((most, row) => Math.max(most, row[column].length), 0);
  const [sizeWidth, nameWidth] = [widest(0), Math.min(widest(1), 40)];
  return rows.map(
    ([size, name, place]) => `${size.padStart(sizeWidth)}  ${name.padEnd(nameWidth)}  ${place}`,
  );
}

export class NeverRanReport extends libReport.ReportBase {
  readonly #file: string;
  readonly #root: string;
  #idle: IdleFunction[] = [];
  #total = 0;

  constructor({ file = '-', projectRoot = process.cwd() }: NeverRanOptions = {}) {
    super();
    this.#file = file;
    this.#root = projectRoot;
  }

  onStart(): void {
    this.#idle = [];
    this.#total = 0;
  }

  onDetail(node: ReportNode, context: Context): void {
    const coverage: FileCoverage = node.getFileCoverage();
    const path = relative(this.#root, coverage.path).replaceAll(sep, '/');
    let lines: string[] | undefined;
    for (const [key, mapping] of Object.entries(coverage.fnMap)) {
      this.#total++;
      if (coverage.f[key]) continue;
      const { start, end } = extent(mapping);
      let { name } = mapping;
      if (name.startsWith('(anonymous_')) {
        lines ??= sourceLines(context, coverage.path);
        name = nameAt(lines[start.line - 1] ?? '', start.column) ?? '(anonymous)';
      }
      let isEndKnown = JSON.stringify(mapping.loc) !== JSON.stringify(mapping.decl) || end.line > start.line;
      isEndKnown ||= /[}|]/.test((lines ??= sourceLines(context, coverage.path))[start.line - 1] ?? '');
      this.#idle.push({ name, path, start, end, isEndKnown });
    }
  }

  onEnd(_root: ReportNode, context: Context): void {
    const writer = context.writer.writeFile(this.#file);
    writer.println(this.#lines().join('\n'));
    writer.close();
  }

  #lines(): string[] {
    if (this.#total === 0) return ['No function was measured.'];
    const summary = `${this.#idle.length} of ${this.#total} function${this.#total === 1 ? '' : 's'} never ran.`;
    return this.#idle.length === 0 ? [summary] : [...formatTable(this.#idle.sort(largestFirst)), '', summary];
  }
}
