/** Gathers hits from data folders and files, and pairs them with their plans. */
import { join } from 'node:path';
import { MincovError, type Warn } from '../errors.js';
import { readDataFile } from './data-file.js';
import { type Accepts, listDataFiles, skipIfBad } from './data-folder.js';
import { HitsUnion, packBits, type PackedHits, type StoredHits, unpackBits } from './hits.js';
import { importIstanbul } from './import-istanbul.js';
import type { NativeHits } from './native-hits.js';
import { KeptPlans, type NativePlan } from './native-plans.js';
import { loadStoredPlan } from './store.js';
import type { StoredPlan } from './stored-plan.js';
import { count } from './text.js';

/** Called after each file. */
export type Progress = (what: string, done: number, total: number) => void;

export class HitsReader {
  readonly #union = new HitsUnion();
  readonly #imported = new Map<string, StoredPlan>();
  readonly #kept: KeptPlans;
  readonly #root: string;
  readonly #warn: Warn;
  /** How many files held data. */
  files = 0;
  /** The hits for which `pairWithPlans` found no fitting plan. */
  readonly unpaired: PackedHits[] = [];

  constructor(root: string, warn: Warn) {
    this.#kept = new KeptPlans(root);
    this.#root = root;
    this.#warn = warn;
  }

  /** Returns whether the file held data. If it did not, it is named. */
  readFile(file: string): boolean {
    const before = this.files;
    skipIfBad(this.#warn, () => {
      const snapshot = (value: unknown, place: string): void => this.#union.add(value, place);
      const native = (hits: NativeHits): void => this.#kept.expect(hits);
      const istanbul = (coverage: Record<string, unknown>): void => this.#import(coverage, file);
      readDataFile(file, { snapshot, native, istanbul }, this.#warn);
      this.files++;
    });
    return this.files > before;
  }

  /** The data files directly in the folder. */
  readFolder(folder: string, progress?: Progress, accepts?: Accepts): void {
    let [done, total] = [0, 0];
    if (progress) for (const _ of listDataFiles(folder, accepts)) total++;
    for (const file of listDataFiles(folder, accepts)) {
      this.readFile(file);
      progress?.('Reading hits', ++done, total);
    }
  }

  #import(coverage: Record<string, unknown>, origin: string): void {
    for (const { plan, fired } of importIstanbul(coverage, origin, this.#root, this.#warn)) {
      this.#imported.set(plan.id, plan);
      this.#union.addBits({ id: plan.id, bits: packBits(fired), origin });
    }
  }

  /** One plan at a time: from `loaded`, or else from the first of these data folders that has it. */
  *pairWithPlans(dataDirs: string[], loaded?: Map<string, StoredPlan>): Generator<StoredHits> {
    const orphans = new Map<string, string[]>();
    for (const hits of this.#union.entries()) {
      const pair = skipIfBad(this.#warn, () => {
        const plan: NativePlan | undefined =
          this.#imported.get(hits.id) ??
          loaded?.get(hits.id) ??
          findPlan(dataDirs, hits.id) ??
          this.#kept.find(hits.id);
        for (const warning of plan?.warnings ?? []) this.#warn(warning);
        if (plan) return { plan, fired: unpackBits(hits, plan) };
        if (!orphans.get(hits.origin)?.push(hits.id)) orphans.set(hits.origin, [hits.id]);
        return undefined;
      });
      if (pair) yield pair;
      else this.unpaired.push(hits);
    }
    for (const [origin, ids] of orphans) {
      const message =
        `${origin} holds hits for ${count(ids.length, 'plan')} missing from ${join(dataDirs[0], 'plans')} ` +
        `(${ids[0]}${ids.length > 1 ? ', …' : ''}). They are left out. Copy in the plans of the build that ran.`;
      this.#warn({ code: 'missing-plan', message });
    }
  }
}

/** A damaged copy in one folder does not hide a whole one in another. */
function findPlan(dataDirs: string[], id: string): StoredPlan | undefined {
  let fault: MincovError | undefined;
  for (const dataDir of dataDirs) {
    try {
      const plan = loadStoredPlan(dataDir, id);
      if (plan) return plan;
    } catch (error) {
      if (!(error instanceof MincovError)) throw error;
      fault ??= error;
    }
  }
  if (!fault) return undefined;
  const remedy = fault.code === 'bad-data' ? ' The next run or build writes it again.' : '';
  throw new MincovError(fault.code, fault.message + remedy);
}
