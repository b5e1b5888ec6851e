/** A summary for a pull request or a job's page. */
import type { CoverageSummary } from 'istanbul-lib-coverage';
import type { Context } from 'istanbul-lib-report';
import { count } from '../../../data/text.js';
import { istanbul } from '../../istanbul/lazy-file.js';
import { markdownCode, markdownFence } from '../plain-text.js';
import { type FileMisses, findMisses, listMisses } from './find-misses.js';
import { type MissesOptions, writeLines } from './options.js';

/** GitHub refuses a comment of over 65,536 characters. */
const MAX_CHARACTERS = { table: 25_000, listings: 35_000 };
const MAX_LINES_PER_FILE = 100;

export class MarkdownReport {
  constructor(private readonly options: MissesOptions) {}

  execute(context: Context): void {
    writeLines(context, this.options.file ?? 'coverage.md', summarize(context, this.options));
  }
}

export function summarize(context: Context, { projectRoot, isOfChange }: MissesOptions): string[] {
  const files = findMisses(context, projectRoot);
  const title = isOfChange ? '## Coverage of the change' : '## Coverage';
  if (files.length === 0)
    return [title, '', isOfChange ? 'No line of the change was measured.' : 'No file was covered.'];
  const missed = files.filter(({ misses }) => misses.length > 0);
  const listings = missed.map((file) => listing(file, context));
  return [title, '', ...table(files), ...fitting(listings, MAX_CHARACTERS.listings)];
}

function table(files: FileMisses[]): string[] {
  const total = istanbul.createCoverageSummary();
  const rows = files.map(({ coverage, path }) => {
    const summary = coverage.toSummary();
    total.merge(summary);
    // A bar ends a cell even within code, and a backslash before the escape would undo it.
    return row(markdownCode(path.replace(/\\(?=\|)/g, '\\\u200B')).replaceAll('|', '\\|'), summary);
  });
  const head = ['| File | Lines | Branches | Functions |', '|---|--:|--:|--:|', row('**All files**', total)];
  return [...head, ...fitting(rows, MAX_CHARACTERS.table)];
}

function row(name: string, { lines, branches, functions }: CoverageSummary): string {
  const cells = [lines, branches, functions].map(({ covered, total, pct }) =>
    total > 0 ? `${covered}/${total} (${pct}%)` : '–',
  );
  return `| ${[name, ...cells].join(' | ')} |`;
}

function listing(file: FileMisses, context: Context): string {
  const rows = listMisses({ ...file, misses: file.misses.slice(0, MAX_LINES_PER_FILE) }, context);
  if (file.misses.length > rows.length)
    rows.push(`… and ${count(file.misses.length - rows.length, 'line')} more`);
  const fence = markdownFence(rows.join('\n'));
  return ['', `Never run in ${markdownCode(file.path)}:`, '', `${fence}text`, ...rows, fence].join('\n');
}

/** Each entry stands for a file. */
function fitting(entries: string[], characters: number): string[] {
  const cut = entries.findIndex((entry) => (characters -= entry.length + 1) < 0);
  return cut < 0
    ? entries
    : [...entries.slice(0, cut), '', `… and ${count(entries.length - cut, 'file')} more.`];
}
