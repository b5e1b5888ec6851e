/** The plans and hits that the provider gathers in one session of Vitest. */
import type { StoredHits } from '../../data/hits.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { addHits, type WorkerHits } from './worker-hits.js';

export class RunHits {
  readonly #plans = new Map<string, StoredPlan>();
  readonly #sourceHashes = new Map<string, string | undefined>();
  readonly #hitsBySuite = new Map<string, WorkerHits>();

  /** In watch mode, what ran in a file before it was edited says nothing about it now. */
  addPlan(plan: StoredPlan): void {
    for (const { path, sourceHash } of plan.files) this.#sourceHashes.set(path, sourceHash);
    this.#plans.set(plan.id, plan);
  }

  /** In watch mode, a suite's new hits replace its old ones. */
  setHits(suite: unknown[], hits: WorkerHits): void {
    this.#hitsBySuite.set(JSON.stringify(suite), hits);
  }

  clearHits(): void {
    this.#hitsBySuite.clear();
  }

  merge(): StoredHits[] {
    const merged: WorkerHits = {};
    for (const hits of this.#hitsBySuite.values()) {
      for (const [id, fired] of Object.entries(hits)) addHits(merged, id, fired);
    }
    return Object.entries(merged).flatMap(([id, fired]) => {
      // Any other plan belongs to code that came instrumented, and to whoever did that.
      const plan = this.#plans.get(id);
      const isCurrent = plan?.files.every(
        ({ path, sourceHash }) => this.#sourceHashes.get(path) === sourceHash,
      );
      return plan && isCurrent ? [{ plan, fired: Uint8Array.from(fired) }] : [];
    });
  }
}
