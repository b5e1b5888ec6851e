/**
 * A run with `--diff` leaves most files untouched, so they look like files that nothing loaded. It therefore
 * saves a plan with no items that lists the files it watched, which travels with its hits through any merge.
 */
import { resolve } from 'node:path';
import { planId } from '../../data/hash.js';
import type { StoredHits } from '../../data/hits.js';
import { PARTIAL_PLAN_VERSION, PLAN_FORMAT } from '../../data/plan.js';
import { noItems, type StoredPlan } from '../../data/stored-plan.js';
import type { Change } from '../../subset/subset.js';

export function markChangeRun(change: Change): StoredHits {
  const paths = Object.keys(change.files);
  const plan: StoredPlan = {
    format: PLAN_FORMAT,
    version: PARTIAL_PLAN_VERSION,
    id: planId('scope', paths),
    subset: 'change',
    isScope: true,
    probes: 0,
    rules: [],
    files: paths.map((path) => ({ path, ...noItems() })),
  };
  return { plan, fired: [] };
}

/** Which files would have hits in the data, had they been loaded. */
export class Scope {
  readonly #root: string;
  #listed: Set<string> | undefined;
  #hasFullRun = false;

  constructor(root: string) {
    this.#root = root;
  }

  add({ isScope, tooling, subset, files }: StoredPlan): void {
    this.#hasFullRun ||= subset !== 'change' && !tooling;
    if (!isScope) return;
    this.#listed ??= new Set();
    for (const { path } of files) this.#listed.add(resolve(this.#root, path));
  }

  /** Whether any run in the data was of a change. */
  get hasChangeRun(): boolean {
    return this.#listed !== undefined;
  }

  get isOfChangesOnly(): boolean {
    return this.hasChangeRun && !this.#hasFullRun;
  }

  watched(file: string): boolean {
    return this.#hasFullRun || (this.#listed?.has(file) ?? true);
  }
}
