/** Turns `diff` and `onlyUncovered` into the subset that front ends take. */
import { resolve, sep } from 'node:path';
import type { Settings } from '../../config/settings.js';
import type { StoredHits } from '../../data/hits.js';
import type { Warn } from '../../errors.js';
import { readChange } from '../../subset/git/read-change.js';
import { type Change, saveSubset } from '../../subset/subset.js';
import { readEarlierData } from './earlier-data.js';
import { markChangeRun } from './scope.js';

export interface PreparedSubset {
  /** The file for `settings.subset`. */
  subset?: string;
  /** What a run starts its hits with. */
  startingHits: StoredHits[];
}

/** The settings with `subset`, if they ask for one. Throws a `MincovError` if it cannot be made. */
export async function prepareSubset(settings: Settings, warn: Warn): Promise<Settings> {
  return settings.subset ? settings : { ...settings, subset: makeSubset(settings, warn).subset };
}

/** With both options, the change says where probes go, and the earlier data adds to the report. */
export function makeSubset(settings: Settings, warn: Warn): PreparedSubset {
  const change = readProjectChange(settings);
  const earlier = settings.onlyUncovered
    ? readEarlierData(settings.onlyUncovered, settings, warn)
    : undefined;
  const subset = change ?? earlier?.subset;
  return {
    subset: subset && saveSubset(settings.dataDir, subset),
    startingHits: [...(earlier?.hits ?? []), ...(change ? [markChangeRun(change)] : [])],
  };
}

/** mincov's own output is no part of a change, even where Git does not ignore it. */
export function readProjectChange({ diff, root, dataDir, reportDir }: Settings): Change | undefined {
  if (diff === undefined) return undefined;
  const own = [dataDir, reportDir]
    .map((folder) => folder + sep)
    .filter((folder) => !(root + sep).startsWith(folder));
  const isOwn = (path: string): boolean => own.some((folder) => resolve(root, path).startsWith(folder));
  const files = Object.entries(readChange(diff, root).files).filter(([path]) => !isOwn(path));
  return { kind: 'change', files: Object.fromEntries(files) };
}
