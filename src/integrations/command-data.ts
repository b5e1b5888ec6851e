/** What a runner under the `mincov` command reads from it, and saves for it besides hits. */
import { randomUUID } from 'node:crypto';
import type { Settings } from '../config/settings.js';
import { packBits } from '../data/hits.js';
import { encodeSnapshot } from '../data/snapshot.js';
import { hasPlan, saveHits, saveStoredPlan } from '../data/store.js';
import type { StoredPlan } from '../data/stored-plan.js';

let settings: Settings | undefined;
const keptPlans = new Set<string>();

export function commandSettings(): Settings {
  return (settings ??= JSON.parse(process.env.MINCOV_SETTINGS!) as Settings);
}

/** Whether the report will also hold files that nothing loaded. */
export function reportsUnloaded({ all, diff }: Settings): boolean {
  return all || diff !== undefined;
}

/** Writes a plan unless its file is whole. A runner's cache outlives any damage to the data folder. */
export function keepPlan(dataDir: string, id: string, plan: () => StoredPlan): void {
  if (!keptPlans.has(id) && !hasPlan(dataDir, id)) saveStoredPlan(dataDir, plan());
  keptPlans.add(id);
}

/** Brings plans into the report, with no probe fired. */
export function saveIdlePlans(dataDir: string, plans: StoredPlan[]): void {
  if (plans.length === 0) return;
  for (const plan of plans) keepPlan(dataDir, plan.id, () => plan);
  const snapshot = encodeSnapshot(plans.map(({ id, probes }) => [id, packBits(new Uint8Array(probes))]));
  saveHits(dataDir, `idle-${randomUUID()}`, snapshot);
}
