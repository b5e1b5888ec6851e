/** Instrumented modules on disk. Each module has one file, which an edit replaces, so the folder stays small. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashSource } from '../../data/hash.js';
import type { SourceMap } from '../../data/plan.js';
import { writeAtomically } from '../../data/store.js';
import { isWholePlan, type StoredPlan } from '../../data/stored-plan.js';

export interface InstrumentedModule {
  code: string;
  plan: StoredPlan;
  /** A map for Vite to compose, or the mappings that replace those of the map that Vite keeps. */
  map: SourceMap | string;
}

const VERSION = 1;

export class ModuleCache {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  isEmpty(): boolean {
    return !existsSync(this.#folder);
  }

  /** Undefined if the entry is missing, damaged, of another version or for another plan. */
  read(name: string, planId: () => string): InstrumentedModule | undefined {
    try {
      const { version, code, plan, map } = JSON.parse(readFileSync(this.#fileOf(name), 'utf8'));
      const isUsable =
        version === VERSION && plan.id === planId() && typeof code === 'string' && map !== undefined;
      return isUsable && isWholePlan(plan) ? { code, plan, map } : undefined;
    } catch {
      return undefined;
    }
  }

  write(name: string, module: InstrumentedModule): void {
    try {
      writeAtomically(this.#fileOf(name), JSON.stringify({ version: VERSION, ...module }));
    } catch {
      // A read-only `node_modules` only costs the next run some time.
    }
  }

  #fileOf(name: string): string {
    return join(this.#folder, `${hashSource(name)}.module`);
  }
}
