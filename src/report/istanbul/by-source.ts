/** Plans and hits to Istanbul's coverage by source file: remapped and merged, with no filter and no disk. */
import type { FileCoverage, FileCoverageData } from 'istanbul-lib-coverage';
import type { PlanHits, StoredHits } from '../../data/hits.js';
import { toStoredPlan } from '../../data/stored-plan.js';
import { toFileCoverage } from './from-answers.js';
import { createLazyCoverage, istanbul } from './lazy-file.js';
import { type Answers, measuredOnly } from '../views/answers.js';
import { groupBy, mergeViews } from '../views/merge-views.js';
import { type View, viewsOf } from '../views/views.js';

/** The views are all of the source at `path`, and none is of a subset. */
export function coverageOf(views: View[], path: string): FileCoverage {
  if (views.length === 1) return createLazyCoverage(views[0].items, views[0].facts, path);
  return coverageFromAnswers(mergeViews(views), path);
}

/** Leaves out what was not measured, and with it each line that may have run for all that is known. */
export function coverageFromAnswers(answers: Answers, path: string): FileCoverage {
  const coverage = istanbul.createFileCoverage(toFileCoverage(measuredOnly(answers), path));
  const unsure = answers.statements.filter(({ ran }) => ran === undefined).map(({ loc }) => loc[0]);
  if (unsure.length === 0) return coverage;
  const getLines = coverage.getLineCoverage.bind(coverage);
  coverage.getLineCoverage = () => {
    const lines = getLines();
    for (const line of unsure) if (!lines[line]) delete lines[line];
    return lines;
  };
  return coverage;
}

/** Istanbul's coverage data, by the absolute path of each source. It lacks the items that were not measured. */
export function coverageBySource(hits: StoredHits[], root: string): Record<string, FileCoverageData> {
  const views = hits.flatMap((planHits) => viewsOf(planHits, root));
  const groups = [...groupBy(views, ({ path }) => path)];
  return Object.fromEntries(
    groups.map(([path, group]) => [path, toFileCoverage(measuredOnly(mergeViews(group)), path)]),
  );
}

/** As `coverageBySource`, for plans as `instrument` returns them. */
export function toSourceCoverage(hits: Iterable<PlanHits>, root: string): Record<string, FileCoverageData> {
  return coverageBySource(
    Array.from(hits, ({ plan, fired }) => ({ plan: toStoredPlan(plan), fired })),
    root,
  );
}
