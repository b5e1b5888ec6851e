/** Runs in every Vitest worker and browser page, so it imports nothing. */
import type { RegistryHost } from '../../runtime/registry.js';

/** By plan id, 1 or 0 for each probe. Not a snapshot: that needs `btoa`, which tests often replace. */
export type WorkerHits = Record<string, number[]>;

export function takeHits(): WorkerHits {
  const hits: WorkerHits = {};
  for (const [id, read] of (globalThis as RegistryHost).__mincov__ ?? []) addHits(hits, id, read());
  return hits;
}

export function addHits(hits: WorkerHits, id: string, fired: ArrayLike<unknown>): void {
  const known = (hits[id] ??= []);
  for (let probe = 0; probe < fired.length; probe++) known[probe] = known[probe] || fired[probe] ? 1 : 0;
}
