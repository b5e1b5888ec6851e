/**
 * The provider under the `mincov` command: it stores plans and hits, and leaves the report to the command.
 * It imports nothing from Vitest, because `npx` may have put mincov where Vitest cannot be resolved.
 */
import { randomUUID } from 'node:crypto';
import { join, resolve } from 'node:path';
import type { CoverageProvider, ResolvedCoverageOptions, Vitest } from 'vitest/node';
import { createLoadFilter } from '../../../config/file-filter.js';
import { saveHits, saveWarning } from '../../../data/store.js';
import { findSourceFiles } from '../../../report/gather/source-files.js';
import { type Registration, takeSnapshot } from '../../../runtime/registry.js';
import { commandSettings, keepPlan, reportsUnloaded, saveIdlePlans } from '../../command-data.js';
import { fileOf } from '../../module-id.js';
import { ignoredThresholdsWarning, isScript, probeOptions } from '../../runner-options.js';
import { Tooling, toolingPlan } from '../../tooling.js';
import { ModuleInstrumenter, type Outcome } from '../module-instrumenter.js';
import type { TransformContext, TransformResult } from '../vite-module.js';
import { ignoreNextIn } from '../versions.js';
import type { WorkerHits } from '../worker-hits.js';
import { createTestFilter, nameTools } from './tools.js';

/** Where Vitest 4 and later compile what runs beside the tests, such as a global set-up. */
const OWN_ENVIRONMENT = '__vitest__';

export class CommandProvider implements CoverageProvider {
  readonly name = 'mincov';
  version = '';
  readonly #settings = commandSettings();
  readonly #tooling = Tooling.of(this.#settings);
  /** The files of the plans that tests have sent hits for. */
  readonly #loaded = new Set<string>();
  readonly #plannedFiles = new Map<string, string>();
  #isTest!: (file: string) => boolean;
  #vitest!: Vitest;
  #modules!: ModuleInstrumenter;

  initialize(vitest: Vitest): void {
    const { root, dataDir, cache } = this.#settings;
    const isIncluded = createLoadFilter(this.#settings);
    const probes = probeOptions({ ...this.#settings, ignoreNext: ignoreNextIn(vitest) });
    this.#tooling.phase = 'running';
    nameTools(vitest, this.#tooling);
    this.#isTest = createTestFilter(vitest);
    this.#vitest = vitest;
    this.#modules = new ModuleInstrumenter(vitest, {
      root,
      probes: () => probes,
      cacheFolder: cache ? join(dataDir, 'cache') : undefined,
      isIncluded: (file) => isIncluded(file) && !this.#tooling.isNamed(file) && !this.#isTest(file),
      onOutcome: (outcome, file) => this.#keep(outcome, file),
    });
    this.version = this.#modules.version;
    if (probes.ignoreNext === 'node') saveIdlePlans(dataDir, [toolingPlan([], { ignoresNodes: true })]);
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
    if (context.environment?.name === OWN_ENVIRONMENT && this.#tooling.claims(fileOf(id))) return undefined;
    return this.#modules.transform(code, id, context);
  }

  getModuleCacheData(environment: object, id: string): Outcome | undefined {
    return this.#modules.getOutcome(environment, id);
  }

  restoreModuleCacheData(environment: object, id: string, outcome?: Outcome): void {
    if (outcome) this.#modules.setOutcome(environment, id, outcome);
  }

  onAfterSuiteRun({ coverage }: { coverage?: unknown }): void {
    const hits = Object.entries(coverage as WorkerHits);
    if (hits.length === 0) return;
    for (const [id] of hits) this.#loaded.add(this.#plannedFiles.get(id) ?? '');
    const registrations = hits.map(([id, fired]): Registration => [id, () => fired]);
    saveHits(this.#settings.dataDir, `vitest-${randomUUID()}`, takeSnapshot({ __mincov__: registrations }));
  }

  async generateCoverage(): Promise<void> {
    const wantsAll = reportsUnloaded(this.#settings);
    const files = wantsAll ? findSourceFiles(this.#settings, () => {}) : this.#vitest.state.getFilepaths();
    this.#tooling.name(files.filter(this.#isTest));
    if (wantsAll) await this.#planComponents(files);
    this.#modules.idleWork.finish();
  }

  // The command cleans and reports.
  clean(): void {}
  reportCoverage(): void {}

  #keep(outcome: Outcome, file: string): void {
    const { dataDir } = this.#settings;
    if (!('id' in outcome)) return saveWarning(dataDir, outcome);
    this.#plannedFiles.set(outcome.id, resolve(file));
    keepPlan(dataDir, outcome.id, () => outcome);
  }

  /** The command plans scripts by itself, and it also tries what does not compile here. */
  async #planComponents(files: string[]): Promise<void> {
    const components = files.filter((file) => !isScript(file) && !this.#loaded.has(file));
    const { plans } = await this.#modules.planUntested(components);
    saveIdlePlans(this.#settings.dataDir, plans);
  }
}
