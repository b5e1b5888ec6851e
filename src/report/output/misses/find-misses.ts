/** The lines on which something did not run: what a reviewer is shown. */
import type { FileCoverage } from 'istanbul-lib-coverage';
import type { Context, ReportNode } from 'istanbul-lib-report';
import { toProjectPath } from '../../../data/paths.js';
import { printable } from '../plain-text.js';
import { sourceLines } from '../source-lines.js';

export interface Miss {
  line: number;
  /** Absent if nothing on the line ran. */
  part?: string;
}

export interface FileMisses {
  coverage: FileCoverage;
  /** From the project root. */
  path: string;
  misses: Miss[];
}

const MAX_SOURCE_COLUMNS = 160;

export function findMisses(context: Context, root: string): FileMisses[] {
  const files: FileMisses[] = [];
  const onDetail = (node: ReportNode): void => {
    const coverage = node.getFileCoverage();
    files.push({ coverage, path: toProjectPath(root, coverage.path), misses: missesIn(coverage) });
  };
  context.getTree().visit({ onDetail }, context);
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}

function missesIn(coverage: FileCoverage): Miss[] {
  const { statementMap, s, fnMap, f, branchMap, b } = coverage;
  const parts = new Map<number, string | undefined>(
    coverage.getUncoveredLines().map((line) => [Number(line), undefined]),
  );
  const add = (line: number, part: string): unknown => parts.has(line) || parts.set(line, part);
  for (const [id, { decl, name }] of Object.entries(fnMap))
    if (!f[id])
      add(
        decl.start.line,
        `${name.startsWith('(anonymous') ? 'a function' : printable(name)} was never called`,
      );
  for (const [id, { locations, loc }] of Object.entries(branchMap)) {
    locations.forEach(({ start }, arm) => {
      if (!b[id][arm])
        add(
          start.line ?? loc.start.line,
          start.line ? 'a branch was never taken' : 'the condition was never false',
        );
    });
  }
  for (const [id, { start }] of Object.entries(statementMap))
    if (!s[id]) add(start.line, 'a statement never ran');
  return Array.from(parts, ([line, part]) => ({ line, part })).sort((one, other) => one.line - other.line);
}

/** One row for each miss, with its source. */
export function listMisses({ coverage, misses }: FileMisses, context: Context): string[] {
  const lines = sourceLines(context, coverage.path);
  const width = String(misses.at(-1)?.line).length;
  return misses.map(({ line, part }) => {
    const text = (lines[line - 1] ?? '').replaceAll('\t', '  ').trimEnd();
    const shown = text.length > MAX_SOURCE_COLUMNS ? `${text.slice(0, MAX_SOURCE_COLUMNS)}…` : text;
    return `${String(line).padStart(width)} | ${printable(shown)}${part ? `  ← ${part}` : ''}`;
  });
}
