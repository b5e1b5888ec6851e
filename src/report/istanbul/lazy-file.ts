/**
 * Istanbul's coverage of one file, which answers for totals, lines and JSON straight from the plan. It makes the
 * objects for each item, most of the cost of a large source, only for a reporter that reads them.
 */
import { createRequire } from 'node:module';
import type * as Istanbul from 'istanbul-lib-coverage';
import { FUNCTION_ROW, ROW, type StoredItems } from '../../data/stored-plan.js';
import { answerItems } from '../views/answers.js';
import { toCoverageJson } from './serialize.js';
import { toFileCoverage } from './from-answers.js';

// `require` spares Node the scan for named exports.
export const istanbul: typeof Istanbul = createRequire(import.meta.url)('istanbul-lib-coverage');

const ordinary: Istanbul.FileCoverage = Object.getPrototypeOf(istanbul.createFileCoverage('.'));

const AS_JSON = Symbol('as JSON');

export function createLazyCoverage(
  file: StoredItems,
  facts: Uint8Array,
  path: string,
): Istanbul.FileCoverage {
  let data: Istanbul.FileCoverageData | undefined;
  // Whoever holds the data may change it, so from then on Istanbul's own methods answer.
  const lazy = {
    get path() {
      return data?.path ?? path;
    },
    get data() {
      return (data ??= toFileCoverage(answerItems(file, facts), path));
    },
    set data(replacement) {
      data = replacement;
    },
    getLineCoverage() {
      return data ? ordinary.getLineCoverage.call(this) : toLineMap(answerLines(file, facts));
    },
    toSummary() {
      return data ? ordinary.toSummary.call(this) : summarize(file, facts);
    },
    [AS_JSON]: () => (data ? JSON.stringify(data) : toCoverageJson(file, facts, path)),
  };
  return Object.setPrototypeOf(lazy, ordinary);
}

/** The same as `JSON.stringify`, for lazy and ordinary coverage alike. */
export function stringifyCoverage(coverage: Istanbul.FileCoverage & { [AS_JSON]?(): string }): string {
  return coverage[AS_JSON]?.() ?? JSON.stringify(coverage);
}

const [NO_STATEMENT, MISSED, RAN] = [0, 1, 2];

/** A line ran if a statement that starts on it ran. */
function answerLines({ statements }: StoredItems, facts: Uint8Array): Uint8Array {
  let last = 0;
  for (let at = 0; at < statements.length; at += ROW) last = Math.max(last, statements[at + 1]);
  const lines = new Uint8Array(last + 1);
  for (let at = 0; at < statements.length; at += ROW) {
    const line = statements[at + 1];
    if (lines[line] !== RAN) lines[line] = facts[statements[at]] ? RAN : MISSED;
  }
  return lines;
}

function toLineMap(lines: Uint8Array): Record<number, number> {
  const map: Record<number, number> = Object.create(null);
  for (let line = 0; line < lines.length; line++)
    if (lines[line] !== NO_STATEMENT) map[line] = Number(lines[line] === RAN);
  return map;
}

function summarize(file: StoredItems, facts: Uint8Array): Istanbul.CoverageSummary {
  const tally = (rows: number[], width: number): Istanbul.Totals => {
    let covered = 0;
    for (let at = 0; at < rows.length; at += width) if (facts[rows[at]]) covered++;
    return totals(covered, rows.length / width);
  };
  const lineCounts = [0, 0, 0];
  for (const state of answerLines(file, facts)) lineCounts[state]++;
  return istanbul.createCoverageSummary({
    lines: totals(lineCounts[RAN], lineCounts[RAN] + lineCounts[MISSED]),
    functions: tally(file.functions, FUNCTION_ROW),
    statements: tally(file.statements, ROW),
    branches: tally(file.arms, ROW),
  } as Istanbul.CoverageSummary);
}

/** Istanbul rounds percentages down to two decimals. */
function totals(covered: number, total: number): Istanbul.Totals {
  const pct = total > 0 ? Math.floor((100_000 * covered) / total / 10) / 100 : 100;
  return { total, covered, skipped: 0, pct };
}
