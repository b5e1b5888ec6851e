/**
 * The provider under the `mincov` command: it stores plans and hits, and leaves the report to the command.
 * It imports nothing from Vitest, because `npx` may have put mincov where Vitest cannot be resolved.
 */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import picomatch from 'picomatch';
import type { CoverageProvider, ResolvedCoverageOptions, Vitest } from 'vitest/node';
import { createLoadFilter } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import { toProjectPath } from '../../data/paths.js';
import { saveHits, saveStoredPlan, saveWarning } from '../../data/store.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { type Registration, takeSnapshot } from '../../runtime/registry.js';
import { ignoredThresholdsWarning, probeOptions } from '../runner-options.js';
import { ModuleInstrumenter, type TransformContext, type TransformResult } from './module-instrumenter.js';
import type { WorkerHits } from './worker-hits.js';

export class CommandProvider implements CoverageProvider {
  readonly name = 'mincov';
  version = '';
  readonly #settings: Settings = JSON.parse(process.env.MINCOV_SETTINGS!);
  #vitest!: Vitest;
  #modules!: ModuleInstrumenter;

  initialize(vitest: Vitest): void {
    const { root, dataDir, cache } = this.#settings;
    const isIncluded = createLoadFilter(this.#settings);
    const isTestCode = createTestCodeFilter(vitest);
    this.#vitest = vitest;
    this.#modules = new ModuleInstrumenter(vitest, {
      root,
      probes: probeOptions(this.#settings),
      cacheFolder: cache ? join(dataDir, 'cache') : undefined,
      isIncluded: (file) => isIncluded(file) && !isTestCode(file),
      onPlan: (plan) => saveStoredPlan(dataDir, plan),
      warn: (warning) => saveWarning(dataDir, warning),
    });
    this.version = this.#modules.version;
    if (vitest.config.coverage.thresholds) {
      saveWarning(dataDir, ignoredThresholdsWarning("Vitest's coverage.thresholds"));
    }
  }

  resolveOptions(): ResolvedCoverageOptions {
    // Without a folder, Vitest's own HTML reporter does not look for a coverage report to copy.
    return { ...this.#vitest.config.coverage, htmlDir: undefined };
  }

  requiresTransform(id: string): boolean {
    return this.#modules.covers(id);
  }

  onFileTransform(code: string, id: string, context: TransformContext): TransformResult {
    return this.#modules.transform(code, id, context);
  }

  getModuleCacheData(environment: object, id: string): StoredPlan | undefined {
    return this.#modules.getPlan(environment, id);
  }

  restoreModuleCacheData(environment: object, id: string, plan?: StoredPlan): void {
    if (plan) this.#modules.setPlan(environment, id, plan);
  }

  onAfterSuiteRun({ coverage }: { coverage?: unknown }): void {
    const hits = Object.entries(coverage as WorkerHits);
    if (hits.length === 0) return;
    const registrations = hits.map(([id, fired]): Registration => [id, () => fired]);
    saveHits(this.#settings.dataDir, `vitest-${randomUUID()}`, takeSnapshot({ __mincov__: registrations }));
  }

  generateCoverage(): void {
    this.#modules.idleWork.finish();
  }

  // The command cleans and reports.
  clean(): void {}
  reportCoverage(): void {}
}

/** Test and set-up files never count, whatever they are called. */
function createTestCodeFilter({ projects }: Vitest): (file: string) => boolean {
  const filters = projects.map(({ config }) => {
    const isTest = picomatch(config.include, { dot: true, ignore: config.exclude });
    const setup = new Set([config.setupFiles, config.globalSetup].flat());
    return (file: string) =>
      setup.has(file) || isTest(file) || isTest(toProjectPath(config.dir || config.root, file));
  });
  return (file) => filters.some((isTestCode) => isTestCode(file));
}
