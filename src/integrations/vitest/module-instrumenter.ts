/** Instruments the modules that Vite has compiled, and keeps their plans. */
import { existsSync, readFileSync } from 'node:fs';
import type { Vitest } from 'vitest/node';
import { planId } from '../../data/hash.js';
import { toProjectPath } from '../../data/paths.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import type { Warning } from '../../errors.js';
import type { Instrumented } from '../../js/instrument.js';
import { loadInstrumenter } from '../../js/load.js';
import { type InstrumentOptions, isInstrumented, scriptPlanId } from '../../js/options.js';
import { fileOf } from '../module-id.js';
import { type ProbeOptions, uncoveredWarning } from '../runner-options.js';
import { isUntouched } from '../untouched.js';
import { IdleWork } from './idle-work.js';
import { type InstrumentedModule, ModuleCache } from './module-cache.js';
import { hideScaffolding } from './scaffolding.js';
import { compileUntested, UNTESTED } from './untested.js';
import { bypassModuleCache } from './versions.js';
import { allowOwnFiles, describeOrigin, handsOutItsMap, isCode } from './vite-module.js';
import type { TransformContext, TransformResult, ViteMap } from './vite-module.js';

/** A module's plan, or why it has none. */
export type Outcome = StoredPlan | Warning;

export interface ModuleInstrumenterOptions {
  root: string;
  /** In watch mode, the subset of a change moves with each edit. */
  probes(): ProbeOptions;
  /** Absent if caching is off. */
  cacheFolder: string | undefined;
  isIncluded(file: string): boolean;
  /** For each module that may run. */
  onOutcome(outcome: Outcome, file: string): void;
}

const MAP_MAKERS = {
  shifted: (sourceMap: Instrumented['sourceMap']) => sourceMap().mappings,
  own: (sourceMap: Instrumented['sourceMap']) => sourceMap({ compose: false }),
  none: () => '',
};

export class ModuleInstrumenter {
  /** Changes with anything that changes the output. Vitest 5 keys its module cache by it. */
  readonly version: string;
  readonly idleWork = new IdleWork();
  readonly #vitest: Vitest;
  readonly #cache: ModuleCache | undefined;
  readonly #options: ModuleInstrumenterOptions;
  readonly #outcomes = new WeakMap<object, Map<string, Outcome>>();
  readonly #untestedPlans = new Map<string, StoredPlan>();

  constructor(vitest: Vitest, options: ModuleInstrumenterOptions) {
    this.#vitest = vitest;
    this.#options = options;
    this.#cache = options.cacheFolder ? new ModuleCache(options.cacheFolder) : undefined;
    this.version = planId(options.root, options.probes());
    bypassModuleCache(vitest, (id) => this.covers(id));
    if (this.#cache?.isEmpty() ?? true) this.idleWork.add(warmUp);
  }

  covers(id: string): boolean {
    const { root, probes, isIncluded } = this.#options;
    const file = fileOf(id);
    if (!isCode(id) || !isIncluded(file) || !existsSync(file)) return false;
    return !isUntouched(probes().subset, toProjectPath(root, file), file, () => readFileSync(file, 'utf8'));
  }

  transform(code: string, id: string, context: TransformContext): TransformResult {
    // Vite 5 has no environments.
    if (context.environment) allowOwnFiles(context);
    if (id.includes(UNTESTED)) return this.#planOnly(code, id, context);
    const environment = context.environment ?? this;
    try {
      const result = this.#instrument(code, id, context, true);
      if (result) this.setOutcome(environment, id, result.plan);
      return result && toViteResult(result, context);
    } catch (error) {
      this.setOutcome(environment, id, uncoveredWarning(error));
      return undefined;
    }
  }

  /** For files that will not run. */
  async planUntested(files: string[]): Promise<{ plans: StoredPlan[]; errors: Map<string, Error> }> {
    this.#untestedPlans.clear();
    const covered = files.filter((file) => this.covers(file));
    const errors = await compileUntested(this.#vitest, covered);
    return { plans: [...this.#untestedPlans.values()], errors };
  }

  getOutcome(environment: object, id: string): Outcome | undefined {
    return this.#outcomes.get(environment)?.get(id);
  }

  setOutcome(environment: object, id: string, outcome: Outcome): void {
    const outcomes = this.#outcomes.get(environment) ?? new Map();
    this.#outcomes.set(environment, outcomes.set(id, outcome));
    this.#options.onOutcome(outcome, fileOf(id));
  }

  #planOnly(code: string, id: string, context: TransformContext): TransformResult {
    const plan = this.#instrument(code, id, context, false)?.plan;
    if (plan) this.#untestedPlans.set(plan.id, plan);
    // Nothing runs this module, so the plugins after this one may as well have no work.
    return { code: '', map: { mappings: '' } };
  }

  #instrument(
    code: string,
    id: string,
    context: TransformContext,
    willRun: boolean,
  ): InstrumentedModule | undefined {
    if (!this.covers(id) || isInstrumented(code)) return undefined;
    const file = fileOf(id);
    const origin = describeOrigin(code, file, context);
    if (!origin) return undefined;
    const options: InstrumentOptions = {
      path: toProjectPath(this.#options.root, file),
      sourceType: 'module',
      language: 'js',
      ...origin,
      ...this.#options.probes(),
    };
    const shiftsMap = origin.inputSourceMap !== undefined && handsOutItsMap(context);
    const mapKind = willRun ? (shiftsMap ? 'shifted' : 'own') : 'none';
    // Queries may be new in each run, so they share an entry.
    const name = JSON.stringify([file, id === file, context.environment?.name, mapKind]);
    return this.#recallOrMake(name, hideScaffolding(code), options, mapKind);
  }

  #recallOrMake(
    name: string,
    source: string,
    options: InstrumentOptions,
    mapKind: keyof typeof MAP_MAKERS,
  ): InstrumentedModule {
    const cache = this.#cache;
    const known = cache?.read(name, () => scriptPlanId(source, options));
    if (known) return known;
    const { code, plan, sourceMap } = loadInstrumenter().instrumentForStorage(source, options);
    const made = { code, plan, map: MAP_MAKERS[mapKind](sourceMap) };
    if (cache) this.idleWork.add(() => cache.write(name, made));
    return made;
  }
}

/** Loads and compiles the instrumenter while the first worker starts. Any text will do. */
function warmUp(): void {
  try {
    loadInstrumenter().instrumentForStorage(readFileSync(import.meta.filename, 'utf8'), {
      path: 'sample.js',
    });
  } catch {
    // The first module meets the same fault.
  }
}

function toViteResult({ code, map }: InstrumentedModule, context: TransformContext): TransformResult {
  // Vite edits the maps that it gets, and this one may yet have to be cached.
  if (typeof map !== 'string') return { code, map: structuredClone(map) as ViteMap };
  context.getCombinedSourcemap().mappings = map;
  return { code, map: null };
}
