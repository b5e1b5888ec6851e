/** `--only-uncovered`: which items the earlier data saw run, in the sources as they are now. */
import type { Settings } from '../../config/settings.js';
import type { StoredHits } from '../../data/hits.js';
import { readInputs } from '../../data/merge.js';
import { toProjectPath } from '../../data/paths.js';
import { MincovError, type Warn } from '../../errors.js';
import { itemKey } from '../../subset/select.js';
import type { Uncovered } from '../../subset/subset.js';
import { type Answers, placeAnswers } from '../views/answers.js';
import { groupBy, mergeViews } from '../views/merge-views.js';
import { checkSource } from '../views/source-check.js';
import { viewsOf } from '../views/views.js';

export interface EarlierData {
  subset: Uncovered;
  /** Without the plans whose sources have all been edited since. */
  hits: StoredHits[];
}

/** `input` is anything that `mincov merge` takes. */
export function readEarlierData(input: string, settings: Settings, warn: Warn): EarlierData {
  const { root } = settings;
  const { hits } = readInputs([input], { ...settings, warn });
  if (hits.length === 0) {
    const message = `--only-uncovered: there are no usable hits in ${input}. Name the data folder of an earlier run.`;
    throw new MincovError('no-coverage', message);
  }
  const views = hits.flatMap((planHits) => viewsOf(planHits, root));
  const files: [string, Uncovered['files'][string]][] = [];
  const usedPlans = new Set<string>();
  for (const [path, group] of groupBy(views, (view) => view.path)) {
    const { current, hash, isMissing } = checkSource(group);
    if (current.length === 0 || isMissing) continue;
    for (const { planId } of current) usedPlans.add(planId);
    files.push([toProjectPath(root, path), { hash, seen: seenKeys(mergeViews(current)) }]);
  }
  return {
    subset: { kind: 'uncovered', files: Object.fromEntries(files) },
    hits: hits.filter(({ plan }) => usedPlans.has(plan.id)),
  };
}

/** Where several items share a place, it counts only if all of them ran. */
function seenKeys(answers: Answers): string[] {
  const ranByKey = new Map<string, boolean>();
  for (const [place, { ran }] of placeAnswers(answers)) {
    const key = itemKey(place);
    ranByKey.set(key, ran === true && ranByKey.get(key) !== false);
  }
  return [...ranByKey].flatMap(([key, ran]) => (ran ? key : []));
}
