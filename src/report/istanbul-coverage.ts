/** From a plan and the probes that fired to Istanbul's coverage objects. Every count is 0 or 1. */
import { resolve } from 'node:path';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import type { Plan, PlannedFile, Span } from '../data/plan.js';
import { evaluateFacts } from '../graph/rules.js';

/** One entry per planned file, by absolute path. Locations are not yet mapped through source maps. */
export function toIstanbulCoverage(
  plan: Plan,
  fired: ArrayLike<unknown>,
  root: string,
): Record<string, FileCoverageData> {
  const facts = evaluateFacts(plan, fired);
  const coverage: Record<string, FileCoverageData> = {};
  for (const file of plan.files) {
    const path = resolve(root, file.path);
    coverage[path] = toFileCoverage(file, facts, path);
  }
  return coverage;
}

export function toFileCoverage(file: PlannedFile, facts: Uint8Array, path: string): FileCoverageData {
  const ran = ({ fact }: { fact: number }): number => (fact < 0 ? 0 : facts[fact]);
  const data = emptyFileCoverage(path);
  file.statements.forEach((statement, id) => {
    data.statementMap[id] = toRange(statement.loc);
    data.s[id] = ran(statement);
  });
  file.functions.forEach((item, id) => {
    data.fnMap[id] = { name: item.name, decl: toRange(item.decl), loc: toRange(item.loc), line: item.loc[0] };
    data.f[id] = ran(item);
  });
  file.branches.forEach(({ type, loc, arms }, id) => {
    const locations = arms.map((arm) => (arm.loc ? toRange(arm.loc) : noRange()));
    data.branchMap[id] = { loc: toRange(loc), type, locations, line: loc[0] };
    data.b[id] = arms.map(ran);
  });
  return data;
}

export function emptyFileCoverage(path: string): FileCoverageData {
  return { path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} };
}

function toRange(span: Span): Range {
  return { start: { line: span[0], column: span[1] }, end: { line: span[2], column: span[3] } };
}

/** Istanbul's location for an implicit `else`. */
function noRange(): Range {
  return { start: {}, end: {} } as Range;
}
