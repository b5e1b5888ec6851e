import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { replayWarnings } from '../../data/data-folder.js';
import { HitsReader, type Progress } from '../../data/read-hits.js';
import { rehomeAll } from '../../data/rehome.js';
import { guestFolders, isOfGuest } from '../../data/runs.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { formatWarning, type Warn, type Warning } from '../../errors.js';
import type { Change } from '../../subset/subset.js';
import { buildCoverage } from './assemble.js';
import { isGap } from './gaps.js';
import type { Coverage, DetailedCoverage } from './result.js';

/**
 * Reads the data folder. Whatever is wrong with a file in it goes to `warn`, by default to standard error,
 * and the rest is still read.
 */
export function readCoverage(settings: Settings, warn?: Warn): Promise<Coverage> {
  return readDataFolder(settings, warn ?? ((warning) => process.stderr.write(formatWarning(warning))));
}

export interface ReadOptions {
  /** The data folder of a run that is to be read alone, without other runs and other tools' files. */
  onlyRun?: string;
  progress?: Progress;
  /** The plans that were read ahead, by id. */
  plans?: Map<string, StoredPlan>;
}

export async function readDataFolder(
  settings: Settings,
  show: Warn,
  { onlyRun, progress, plans }: ReadOptions = {},
): Promise<DetailedCoverage> {
  const { root, dataDir } = settings;
  const change = await changeOf(settings);
  const gaps = new Map<string, Warning>();
  const warn: Warn = (warning) => {
    if (isGap(warning, change)) gaps.set(warning.message, warning);
    show(warning);
  };
  const reader = new HitsReader(root, warn);
  const accepts = onlyRun ? (file: string): boolean => !isOfGuest(file) : undefined;
  for (const folder of onlyRun ? [onlyRun] : [dataDir, ...guestFolders(dataDir)]) {
    replayWarnings(folder, warn, accepts);
    reader.readFolder(join(folder, 'hits'), progress, accepts);
  }
  // nyc keeps its files directly in the data folder.
  if (!onlyRun) reader.readFolder(dataDir, progress);
  // With no data at all, it is not known that a change did not run.
  const options = reader.files > 0 ? { progress, change } : { progress };
  const paired = reader.pairWithPlans([dataDir], plans);
  const hits = onlyRun ? paired : rehomeAll(paired, dataDir, root, warn);
  const coverage = await buildCoverage(hits, settings, warn, options);
  return { ...coverage, gaps: [...gaps.values()] };
}

/** A run reports the change as it was when the run began. */
async function changeOf(settings: Settings): Promise<Change | undefined> {
  if (settings.diff === undefined) return undefined;
  if (!settings.subset) return (await import('../subsets/prepare.js')).readProjectChange(settings);
  return (await import('../../subset/subset.js')).loadSubset(settings.subset) as Change;
}
