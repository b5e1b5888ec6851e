/** Instruments the modules that Vite has compiled, and keeps their plans. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Vite, Vitest } from 'vitest/node';
import { hashSource, planId } from '../../data/hash.js';
import { rebaseSourceMap } from '../../data/input-source-map.js';
import { toProjectPath } from '../../data/paths.js';
import type { Plan, SourceMap } from '../../data/plan.js';
import type { Warn } from '../../errors.js';
import { instrument, type Instrumented } from '../../js/instrument.js';
import { type InstrumentOptions, isInstrumented } from '../../js/options.js';
import { type ProbeOptions, uncoveredWarning } from '../runner-options.js';
import { hideScaffolding } from './scaffolding.js';

export type TransformContext = Vite.Rollup.TransformPluginContext;
export type TransformResult = { code: string; map: Vite.TransformResult['map'] } | undefined;

export interface ModuleInstrumenterOptions {
  root: string;
  probes: ProbeOptions;
  isIncluded(file: string): boolean;
  onPlan(plan: Plan): void;
  warn: Warn;
}

/** Styles, and imports that give a file's text or address instead of running it. */
const NOT_CODE =
  /\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss)($|\?)|[?&](raw|url|worker|sharedworker)(&|$)/;

const OWN_FOLDER = import.meta.dirname.replaceAll('\\', '/');

export class ModuleInstrumenter {
  /** Changes with anything that changes the output. Vitest 5 keys its module cache by it. */
  readonly version: string;
  readonly #options: ModuleInstrumenterOptions;
  readonly #latestPlans = new WeakMap<object, Map<string, Plan>>();

  constructor(vitest: Vitest, options: ModuleInstrumenterOptions) {
    this.#options = options;
    this.version = planId(options.root, options.probes);
    // A module from Vitest 4's cache would come without its plan. Vitest 5 can store the two together.
    if (vitest.version.startsWith('4.')) {
      const cache = (vitest as { _fsCache?: ModuleCache })._fsCache;
      cache?.defineCacheKeyGenerator(({ id }) => (this.covers(id) ? false : undefined));
    }
  }

  covers(id: string): boolean {
    return !id.startsWith('\0') && !NOT_CODE.test(id) && this.#options.isIncluded(fileOf(id));
  }

  transform(code: string, id: string, context: TransformContext): TransformResult {
    // Vite 5 has no environments.
    if (context.environment) allowOwnFiles(context);
    const result = this.instrument(code, id, context);
    if (!result) return undefined;
    this.setPlan(context.environment ?? this, id, result.plan);
    return { code: result.code, map: updateSourceMap(result, context) };
  }

  instrument(code: string, id: string, context: TransformContext): Instrumented | undefined {
    const file = fileOf(id);
    if (!this.covers(id) || isInstrumented(code) || !existsSync(file)) return undefined;
    const { root, probes, warn } = this.#options;
    const origin = describeOrigin(code, file, context);
    if (!origin) return undefined;
    try {
      return instrument(hideScaffolding(code), {
        path: toProjectPath(root, file),
        sourceType: 'module',
        language: 'js',
        ...origin,
        ...probes,
      });
    } catch (error) {
      warn(uncoveredWarning(error));
      return undefined;
    }
  }

  getPlan(environment: object, id: string): Plan | undefined {
    return this.#latestPlans.get(environment)?.get(id);
  }

  setPlan(environment: object, id: string, plan: Plan): void {
    const plans = this.#latestPlans.get(environment) ?? new Map();
    this.#latestPlans.set(environment, plans.set(id, plan));
    this.#options.onPlan(plan);
  }
}

interface ModuleCache {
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
 * The map to return to Vite, which would then spend as long on composing it as we do on instrumenting. Where
 * Vite hands out the very map that it keeps, it is enough to move that map's columns and return none.
 */
function updateSourceMap(
  { plan, sourceMap }: Instrumented,
  context: TransformContext,
): Vite.TransformResult['map'] {
  const kept = plan.files[0]?.sourceMap && context.getCombinedSourcemap();
  if (!kept || kept !== context.getCombinedSourcemap())
    return sourceMap({ compose: false }) as Vite.TransformResult['map'];
  kept.mappings = sourceMap().mappings;
  return null;
}

function fileOf(id: string): string {
  return id.split('?')[0];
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
