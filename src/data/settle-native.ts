/** After a run: makes the native hits in a data folder fit to be copied elsewhere and merged. */
import { randomBytes } from 'node:crypto';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { listFolder, skipIfBad } from './data-folder.js';
import { NATIVE_HITS_NAME, parseNativeHits } from './native-hits.js';
import { KeptPlans, type NativePlan } from './native-plans.js';
import { hasPlan, loadStoredPlan, saveStoredPlan } from './store.js';
import { readBytes } from './text.js';

/** The report names whatever is wrong with a file. */
const ignore = (): void => {};

function listNativeHits(dataDir: string): string[] {
  const paths = Array.from(listFolder(join(dataDir, 'hits')), ({ path }) => path);
  return paths.filter((path) => NATIVE_HITS_NAME.test(path));
}

export function hasNativeHits(dataDir: string): boolean {
  return listNativeHits(dataDir).length > 0;
}

/** The plans in the data folder of the units that saved hits. */
export function* listRunPlans(dataDir: string): Generator<NativePlan> {
  const units = listNativeHits(dataDir).flatMap(
    (file) => skipIfBad(ignore, () => parseNativeHits(readBytes(file), file).units) ?? [],
  );
  for (const id of new Set(units.map((unit) => unit.id))) {
    const plan = skipIfBad(ignore, () => loadStoredPlan(dataDir, id));
    if (plan) yield plan;
  }
}

/** Copies in the plans that the folder lacks, and gives each file a name that no other run will use. */
export function settleNativeHits(dataDir: string, root: string): void {
  const kept = new KeptPlans(root);
  for (const file of listNativeHits(dataDir).filter((path) => /native-\w+\.hits$/.test(path))) {
    skipIfBad(ignore, () => {
      const hits = parseNativeHits(readBytes(file), file);
      kept.expect(hits);
      for (const { id } of hits.units) {
        const plan = hasPlan(dataDir, id) ? undefined : kept.find(id);
        if (plan) saveStoredPlan(dataDir, plan);
      }
    });
    try {
      renameSync(file, file.replace(/\.hits$/, `-${randomBytes(6).toString('hex')}.hits`));
    } catch {
      // It is read under its old name.
    }
  }
}
