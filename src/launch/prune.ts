/** Keeps the data folder from growing without end. */
import { lstatSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../covered/shared/cache.js';

const DAY_MS = 24 * 60 * 60 * 1000;
const LIFETIME_MS = 30 * DAY_MS;

/** The data folder may be shared with other tools, so only names of these forms are ever removed. */
const OWN_NAME =
  /^([\da-f]{20}\.(code|map|json|module)|\w+-\w+\.(code|v8)|mincov-shims-[\w-]+)(\..+\.draft)?$/;

/**
 * Removes cache entries and subsets that were written over 30 days ago: a run that needs one makes it again.
 * Plans stay, as hits and builds elsewhere may need them. It looks once a day, and never throws.
 */
export function pruneDataFolder(dataDir: string): void {
  const lastLook = join(cacheFolder(dataDir), 'pruned');
  try {
    if (ageOf(lastLook) < DAY_MS) return;
    for (const folder of [cacheFolder(dataDir), join(dataDir, 'subsets')]) pruneFolder(folder);
    writeFileSync(lastLook, '');
  } catch {
    // The next run tries again.
  }
}

function pruneFolder(folder: string): void {
  if (ageOf(folder) === Infinity) return;
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    if (OWN_NAME.test(name) && ageOf(path) > LIFETIME_MS) rmSync(path, { recursive: true, force: true });
  }
}

function ageOf(path: string): number {
  return Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity);
}
