/** The provider of `mincov/vitest`. Vitest's base class brings its file filter, thresholds and sharding. */
import { existsSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { ReportContext, Vitest } from 'vitest/node';
import type { StoredHits } from '../../data/hits.js';
import { remapAhead } from '../../data/source-maps/remap.js';
import { formatWarning, MincovError, type Warning } from '../../errors.js';
import { istanbul } from '../../report/istanbul/lazy-file.js';
import { prepareChange, type RunnerChange } from '../runner-change.js';
import { checkRunnerOptions, describeUnmeasured, hasItems, mayHoldItems } from '../runner-options.js';
import { NOTHING_TO_MEASURE, probeOptions } from '../runner-options.js';
import { BaseCoverageProvider } from './base-provider.js';
import { chooseFiles, type FileChoice } from './file-choice.js';
import { ModuleInstrumenter, type Outcome } from './module-instrumenter.js';
import { RunHits } from './run-hits.js';
import { checkSupport, ignoreNextIn } from './versions.js';
import type { TransformContext, TransformResult } from './vite-module.js';
import type { WorkerHits } from './worker-hits.js';

/** Vitest 3 has `transformMode` in place of `environment`. */
type SuiteResult = Parameters<BaseCoverageProvider['onAfterSuiteRun']>[0] & { transformMode?: string };

/** Not needed until the tests have run. */
const loadReports = () => import('./reports.js');

export class MincovProvider extends BaseCoverageProvider {
  override readonly name = 'mincov' as BaseCoverageProvider['name'];
  #files!: FileChoice;
  #modules!: ModuleInstrumenter;
  #change: RunnerChange | undefined;
  #isOfShards = false;
  readonly #hits = new RunHits();
  /** By file, why it has no answers. */
  readonly #failures = new Map<string, Warning>();

  initialize(vitest: Vitest): void {
    checkSupport(vitest);
    // The base class warns about a provider whose version is not Vitest's.
    this.version = vitest.version;
    this._initialize(vitest);
    const { mincov = {}, ignoreClassMethods } = this.options;
    checkRunnerOptions(mincov, 'coverage.mincov');
    // Workers find this module again by these options.
    this.options.provider = 'custom';
    const probes = probeOptions({ ...mincov, ignoreClassMethods, ignoreNext: ignoreNextIn(vitest) });
    this.#files = chooseFiles(this);
    this.#modules = new ModuleInstrumenter(vitest, {
      root: vitest.config.root,
      probes: () => ({ ...probes, subset: this.#readChange()?.subset }),
      cacheFolder: vitest.config.cache ? this.#ownFolder() : undefined,
      isIncluded: (file) => this.#files.includes(file),
      onOutcome: (outcome, file) => this.#keep(outcome, resolve(file)),
    });
    this.version = this.#modules.version;
    this.#modules.idleWork.add(() => loadReports().catch(() => {}));
  }

  requiresTransform(id: string): boolean {
    return this.#modules.covers(id);
  }

  onFileTransform(code: string, id: string, context: TransformContext): TransformResult {
    return this.#modules.transform(code, id, context);
  }

  getModuleCacheData(environment: object, id: string): Outcome | undefined {
    return this.#modules.getOutcome(environment, id);
  }

  restoreModuleCacheData(environment: object, id: string, outcome?: Outcome): void {
    if (outcome) this.#modules.setOutcome(environment, id, outcome);
  }

  /** Coverage was switched on in a live session, where Vite still holds modules without probes. */
  onEnabled(): void {
    for (const { vite, browser } of this.ctx.projects) {
      const environments = [vite, browser?.vite].flatMap((server) =>
        Object.values(server?.environments ?? {}),
      );
      for (const { moduleGraph } of environments) moduleGraph.invalidateAll();
    }
  }

  override async clean(clean?: boolean): Promise<void> {
    this.#hits.clearHits();
    await super.clean(clean);
  }

  override async cleanAfterRun(): Promise<void> {
    this.#hits.clearHits();
    await super.cleanAfterRun();
  }

  override onAfterSuiteRun({
    coverage,
    projectName,
    environment,
    transformMode,
    testFiles,
  }: SuiteResult): void {
    this.#hits.setHits([projectName, environment ?? transformMode, testFiles], coverage as WorkerHits);
  }

  override createCoverageMap(): CoverageMap {
    return istanbul.createCoverageMap({});
  }

  async generateCoverage({ allTestsRun }: ReportContext): Promise<CoverageMap> {
    const { root } = this.ctx.config;
    const { toCoverageMap } = await loadReports();
    const coverage = toCoverageMap(this.#hits.merge(), root);
    if (allTestsRun || !this.options.cleanOnRerun)
      coverage.merge(toCoverageMap(await this.#planUntested(coverage.files()), root));
    this.#modules.idleWork.finish();
    coverage.filter((file) => this.#isReported(file) && (!this.#change || hasItems(coverage, file)));
    // In watch mode, the next run follows an edit.
    this.#change = undefined;
    return coverage;
  }

  override async mergeReports(maps: unknown[]): Promise<void> {
    this.#isOfShards = true;
    await super.mergeReports(maps);
  }

  override async generateReports(coverage: CoverageMap, allTestsRun?: boolean): Promise<void> {
    const { logger, config } = this.ctx;
    const failures = [...this.#failures].filter(([file]) => this.#isReported(file));
    const isOfChange = Boolean(this.options.mincov?.diff);
    const { clampCounts, writeVitestReports } = await loadReports();
    if (this.#isOfShards) clampCounts(coverage);
    if (this.hasTerminalReporter(this.options.reporter)) logger.log(' % Coverage report from mincov');
    await writeVitestReports(coverage, this.options, config.root);
    for (const [, warning] of failures) logger.error(formatWarning(warning).trimEnd());
    if (isOfChange && failures.length === 0 && coverage.files().length === 0) logger.log(NOTHING_TO_MEASURE);
    if (!this.options.thresholds) return;
    // `autoUpdate` must not take the figures of a part for those of the whole.
    await this.reportThresholds(coverage, allTestsRun && !isOfChange && failures.length === 0);
    if (failures.length === 0) return;
    logger.error(describeUnmeasured(failures.map(([file]) => relative('.', file))));
    process.exitCode = 1;
  }

  /** For `thresholds.autoUpdate`, whose code in Vitest edits the file through magicast. */
  override async parseConfigModule(file: string): ReturnType<BaseCoverageProvider['parseConfigModule']> {
    const { parseModule } = await import('magicast').catch((cause: unknown) => {
      const message = 'coverage.thresholds.autoUpdate needs magicast. Run `npm install --save-dev magicast`.';
      throw new MincovError('missing-package', message, { cause });
    });
    return parseModule(readFileSync(file, 'utf8') + (this.autoUpdateMarker ?? ''));
  }

  #ownFolder(): string {
    return join(this.ctx.vite.config.cacheDir, 'mincov');
  }

  #readChange(): RunnerChange | undefined {
    const { diff } = this.options.mincov ?? {};
    return diff ? (this.#change ??= prepareChange(diff, this.ctx.config.root, this.#ownFolder())) : undefined;
  }

  #keep(outcome: Outcome, file: string): void {
    this.#failures.delete(file);
    if (!('id' in outcome)) return void this.#failures.set(file, outcome);
    this.#hits.addPlan(outcome);
    this.#modules.idleWork.add(() => remapAhead(outcome));
  }

  /** A changed source that no test loaded is uncovered, even where Vitest lists no untested files. */
  async #planUntested(tested: string[]): Promise<StoredHits[]> {
    const changed = this.#readChange()?.sources.filter((file) => !tested.includes(file));
    const files = ((await this.#files.findUntested(tested)) ?? changed ?? []).map((file) => resolve(file));
    const { plans, errors } = await this.#modules.planUntested(files);
    for (const file of files) {
      const message = `${file} is left out of the report: ${errors.get(file)?.message}`;
      this.#failures.delete(file);
      if (errors.has(file) && mayHoldItems(file)) this.#failures.set(file, { code: 'parse-error', message });
    }
    return plans.map((plan) => ({ plan, fired: [] }));
  }

  #isReported(file: string): boolean {
    if (this.changedFiles && !this.changedFiles.includes(file.replaceAll('\\', '/'))) return false;
    return existsSync(file) && (!this.options.excludeAfterRemap || this.#files.includes(file));
  }
}
