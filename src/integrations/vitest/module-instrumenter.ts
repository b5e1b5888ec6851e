/** Instruments the modules that Vite has compiled, and keeps their plans. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Vite, Vitest } from 'vitest/node';
import { hashSource, planId } from '../../data/hash.js';
import { rebaseSourceMap } from '../../data/source-maps/input-source-map.js';
import { toProjectPath } from '../../data/paths.js';
import type { SourceMap } from '../../data/plan.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import type { Warn } from '../../errors.js';
import type { Instrumented } from '../../js/instrument.js';
import { loadInstrumenter } from '../../js/load.js';
import { type InstrumentOptions, isInstrumented, scriptPlanId } from '../../js/options.js';
import { fileOf } from '../module-id.js';
import { type ProbeOptions, uncoveredWarning } from '../runner-options.js';
import { IdleWork } from './idle-work.js';
import { type InstrumentedModule, ModuleCache } from './module-cache.js';
import { hideScaffolding } from './scaffolding.js';

export type TransformContext = Vite.Rollup.TransformPluginContext;
type ViteMap = Vite.TransformResult['map'];
export type TransformResult = { code: string; map: ViteMap } | undefined;

export interface ModuleInstrumenterOptions {
  root: string;
  probes: ProbeOptions;
  /** Absent if caching is off. */
  cacheFolder: string | undefined;
  isIncluded(file: string): boolean;
  onPlan(plan: StoredPlan): void;
  warn: Warn;
}

/** Styles, and imports that give a file's text or address instead of running it. */
const NOT_CODE =
  /\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss)($|\?)|[?&](raw|url|worker|sharedworker)(&|$)/;

const MAP_MAKERS = {
  shifted: (sourceMap: Instrumented['sourceMap']) => sourceMap().mappings,
  own: (sourceMap: Instrumented['sourceMap']) => sourceMap({ compose: false }),
  none: () => '',
};

const OWN_FOLDER = import.meta.dirname.replaceAll('\\', '/');

export class ModuleInstrumenter {
  /** Changes with anything that changes the output. Vitest 5 keys its module cache by it. */
  readonly version: string;
  readonly idleWork = new IdleWork();
  readonly #cache: ModuleCache | undefined;
  readonly #options: ModuleInstrumenterOptions;
  readonly #latestPlans = new WeakMap<object, Map<string, StoredPlan>>();

  constructor(vitest: Vitest, options: ModuleInstrumenterOptions) {
    this.#options = options;
    this.#cache = options.cacheFolder ? new ModuleCache(options.cacheFolder) : undefined;
    this.version = planId(options.root, options.probes);
    // A module from Vitest 4's cache would come without its plan. Vitest 5 can store the two together.
    if (vitest.version.startsWith('4.')) {
      const cache = (vitest as { _fsCache?: VitestCache })._fsCache;
      cache?.defineCacheKeyGenerator(({ id }) => (this.covers(id) ? false : undefined));
    }
  }

  covers(id: string): boolean {
    return !id.startsWith('\0') && !NOT_CODE.test(id) && this.#options.isIncluded(fileOf(id));
  }

  transform(code: string, id: string, context: TransformContext): TransformResult {
    // Vite 5 has no environments.
    if (context.environment) allowOwnFiles(context);
    const result = this.#instrument(code, id, context, true);
    if (!result) return undefined;
    this.setPlan(context.environment ?? this, id, result.plan);
    // Vite edits the maps that it gets, and this one may yet have to be cached.
    if (typeof result.map !== 'string')
      return { code: result.code, map: structuredClone(result.map) as ViteMap };
    context.getCombinedSourcemap().mappings = result.map;
    return { code: result.code, map: null };
  }

  /** For a module that will not run. */
  plan(code: string, id: string, context: TransformContext): StoredPlan | undefined {
    return this.#instrument(code, id, context, false)?.plan;
  }

  #instrument(
    code: string,
    id: string,
    context: TransformContext,
    willRun: boolean,
  ): InstrumentedModule | undefined {
    const file = fileOf(id);
    if (!this.covers(id) || isInstrumented(code) || !existsSync(file)) return undefined;
    const { root, probes, warn } = this.#options;
    const origin = describeOrigin(code, file, context);
    if (!origin) return undefined;
    const options: InstrumentOptions = {
      path: toProjectPath(root, file),
      sourceType: 'module',
      language: 'js',
      ...origin,
      ...probes,
    };
    const shiftsMap = origin.inputSourceMap !== undefined && handsOutItsMap(context);
    const mapKind = willRun ? (shiftsMap ? 'shifted' : 'own') : 'none';
    // Queries may be new in each run, so they share an entry.
    const name = JSON.stringify([file, id === file, context.environment?.name, mapKind]);
    try {
      return this.#recallOrMake(name, hideScaffolding(code), options, mapKind);
    } catch (error) {
      warn(uncoveredWarning(error));
      return undefined;
    }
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

  getPlan(environment: object, id: string): StoredPlan | undefined {
    return this.#latestPlans.get(environment)?.get(id);
  }

  setPlan(environment: object, id: string, plan: StoredPlan): void {
    const plans = this.#latestPlans.get(environment) ?? new Map();
    this.#latestPlans.set(environment, plans.set(id, plan));
    this.#options.onPlan(plan);
  }
}

interface VitestCache {
  defineCacheKeyGenerator(generate: (module: { id: string }) => false | undefined): void;
}

/**
 * Browser mode serves no file from outside the project, which is where `npx` puts mincov. Its server starts
 * after the provider, and compiles Vitest's own modules before a page asks for ours.
 */
function allowOwnFiles({ environment }: TransformContext): void {
  const { allow } = environment.config.server.fs;
  if (!allow.includes(OWN_FOLDER)) allow.push(OWN_FOLDER);
}

/**
 * Vite would spend as long on composing a returned map as we do on instrumenting. Where it hands out the very
 * map that it keeps, it is enough to move that map's columns and return none.
 */
function handsOutItsMap(context: TransformContext): boolean {
  const kept = context.getCombinedSourcemap();
  return kept === context.getCombinedSourcemap();
}

/** How the code relates to its file. Undefined if a plugin says that none of it comes from there. */
function describeOrigin(
  code: string,
  file: string,
  context: TransformContext,
): Pick<InstrumentOptions, 'sourceHash' | 'inputSourceMap'> | undefined {
  const text = readFileSync(file, 'utf8');
  const sourceHash = hashSource(text);
  if (code === text) return { sourceHash };
  const map = context.getCombinedSourcemap() as SourceMap;
  if (!map.mappings) return undefined;
  return { sourceHash, inputSourceMap: rebaseSourceMap(map, dirname(file), dirname(file)) };
}
