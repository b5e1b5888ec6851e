import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { replayWarnings } from '../../data/data-folder.js';
import { HitsReader, type Progress } from '../../data/read-hits.js';
import { formatWarning, type Warn } from '../../errors.js';
import { buildCoverage } from './assemble.js';
import type { Coverage, DetailedCoverage } from './result.js';

/**
 * Reads the data folder. Whatever is wrong with a file in it goes to `warn`, by default to standard error,
 * and the rest is still read.
 */
export function readCoverage(settings: Settings, warn?: Warn): Promise<Coverage> {
  return readDataFolder(settings, warn ?? ((warning) => process.stderr.write(formatWarning(warning))), {
    looseFiles: true,
  });
}

export interface ReadOptions {
  /** Whether data files directly in the data folder count, as they do in nyc's. */
  looseFiles: boolean;
  progress?: Progress;
}

export async function readDataFolder(
  settings: Settings,
  warn: Warn,
  { looseFiles, progress }: ReadOptions,
): Promise<DetailedCoverage> {
  const { root, dataDir } = settings;
  replayWarnings(dataDir, warn);
  const reader = new HitsReader(root, warn);
  reader.readFolder(join(dataDir, 'hits'), progress);
  if (looseFiles) reader.readFolder(dataDir, progress);
  return buildCoverage(reader.pairWithPlans([dataDir]), settings, warn, progress);
}
