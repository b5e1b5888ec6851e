/** From a plan and the probes that fired to Istanbul's coverage objects. Every count is 0 or 1. */
import { resolve } from 'node:path';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import { END_OF_LINE } from '../../data/formats.js';
import type { Plan, Span } from '../../data/plan.js';
import { toStoredPlan } from '../../data/stored-plan.js';
import { evaluateFacts } from '../../graph/rules.js';
import { answerItems, type Answers, measuredOnly } from '../views/answers.js';

/** One entry per planned file, by absolute path. Locations are not yet mapped through source maps. */
export function toIstanbulCoverage(
  plan: Plan,
  fired: ArrayLike<unknown>,
  root: string,
): Record<string, FileCoverageData> {
  const facts = evaluateFacts(plan, fired);
  const coverage: Record<string, FileCoverageData> = {};
  for (const file of toStoredPlan(plan).files) {
    const path = resolve(root, file.path);
    coverage[path] = toFileCoverage(measuredOnly(answerItems(file, facts)), path);
  }
  return coverage;
}

export function toFileCoverage({ statements, functions, branches }: Answers, path: string): FileCoverageData {
  const data: FileCoverageData = { path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} };
  statements.forEach(({ loc, ran }, id) => {
    data.statementMap[id] = toRange(loc);
    data.s[id] = Number(ran);
  });
  functions.forEach(({ name, decl, loc, ran }, id) => {
    data.fnMap[id] = { name, decl: toRange(decl), loc: toRange(loc), line: loc[0] };
    data.f[id] = Number(ran);
  });
  branches.forEach(({ type, loc, arms }, id) => {
    const locations = arms.map((arm) => (arm.loc ? toRange(arm.loc) : noRange()));
    data.branchMap[id] = { loc: toRange(loc), type, locations, line: loc[0] };
    data.b[id] = arms.map(({ ran }) => Number(ran));
  });
  return data;
}

function toRange(span: Span): Range {
  const end = { line: span[2], column: span[3] === END_OF_LINE ? Infinity : span[3] };
  return { start: { line: span[0], column: span[1] }, end };
}

/** Istanbul's location for an implicit `else`. */
function noRange(): Range {
  return { start: {}, end: {} } as Range;
}
