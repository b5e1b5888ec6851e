/** make does not know that mincov's options have changed, so objects that are up to date keep the old probes. */
import { DEFAULT_EXCLUDE } from '../config/default-files.js';
import type { Settings } from '../config/settings.js';
import { listRunPlans } from '../data/settle-native.js';
import { listSome } from '../data/text.js';
import type { Warning } from '../errors.js';

/** The options that shape the probes, as flags. */
export function describeOptions({ stage, nativeExits, measure, include, exclude }: Settings): string[] {
  return [
    `--stage ${stage}`,
    `--exits ${nativeExits}`,
    `--measure ${measure}`,
    ...include.map((pattern) => `--include ${pattern}`),
    ...exclude
      .filter((pattern) => !DEFAULT_EXCLUDE.includes(pattern))
      .map((pattern) => `--exclude ${pattern}`),
  ];
}

/** A pattern that only this run has does no harm, since the report applies it too. */
export function findStaleObjects(settings: Settings): Warning | undefined {
  const current = describeOptions(settings);
  const [sources, options] = [new Set<string>(), new Set<string>()];
  for (const { builtWith = [], files } of listRunPlans(settings.dataDir)) {
    for (const option of builtWith.filter((each) => !current.includes(each))) {
      options.add(option);
      for (const { path } of files) sources.add(path);
    }
  }
  if (options.size === 0) return undefined;
  const message =
    `The objects of ${listSome([...sources].sort())} were built earlier, with ${listSome([...options])}, and ` +
    'the report follows that. Clean the build and run it again.';
  return { code: 'stale-objects', message };
}
