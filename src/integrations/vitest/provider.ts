/** The provider of `mincov/vitest`. Vitest's base class brings its file filter, thresholds and sharding. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import libCoverage, { type CoverageMap } from 'istanbul-lib-coverage';
import type { ReportContext, Vitest } from 'vitest/node';
import type { StoredHits } from '../../data/hits.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { formatWarning, MincovError, type Warning } from '../../errors.js';
import { remapAhead } from '../../data/source-maps/remap.js';
import { coverageBySource } from '../../report/istanbul/by-source.js';
import { checkRunnerOptions, probeOptions } from '../runner-options.js';
import { BaseCoverageProvider } from './base-provider.js';
import { ModuleInstrumenter, type TransformContext, type TransformResult } from './module-instrumenter.js';
import { clampCounts, writeVitestReports } from './reports.js';
import { addHits, type WorkerHits } from './worker-hits.js';

type SuiteResult = Parameters<BaseCoverageProvider['onAfterSuiteRun']>[0];

/** Vitest's own mark for a module that is compiled only to list its items. */
const UNTESTED = 'vitest-uncovered-coverage=true';

export class MincovProvider extends BaseCoverageProvider {
  override readonly name = 'mincov' as BaseCoverageProvider['name'];
  #modules!: ModuleInstrumenter;
  readonly #plans = new Map<string, StoredPlan>();
  readonly #sourceHashes = new Map<string, string | undefined>();
  readonly #untestedPlans = new Map<string, StoredPlan>();
  /** In watch mode, a suite's new hits replace its old ones. */
  readonly #hitsBySuite = new Map<string, WorkerHits>();
  readonly #warnings = new Set<string>();
  #requests = 0;

  initialize(vitest: Vitest): void {
    checkSupport(vitest);
    // The base class warns about a provider whose version is not Vitest's.
    this.version = vitest.version;
    this._initialize(vitest);
    const { mincov = {}, ignoreClassMethods } = this.options;
    checkRunnerOptions(mincov, 'coverage.mincov');
    // Workers find this module again by these options.
    this.options.provider = 'custom';
    this.#modules = new ModuleInstrumenter(vitest, {
      root: vitest.config.root,
      probes: probeOptions({ ...mincov, ignoreClassMethods }),
      cacheFolder: vitest.config.cache ? join(vitest.vite.config.cacheDir, 'mincov') : undefined,
      isIncluded: (file) => this.isIncluded(file),
      onPlan: (plan) => this.#keepPlan(plan),
      warn: (warning) => this.#warn(warning),
    });
    this.version = this.#modules.version;
  }

  requiresTransform(id: string): boolean {
    return this.#modules.covers(id);
  }

  onFileTransform(code: string, id: string, context: TransformContext): TransformResult {
    if (!id.includes(UNTESTED)) return this.#modules.transform(code, id, context);
    const plan = this.#modules.plan(code, id, context);
    if (plan) this.#untestedPlans.set(plan.id, plan);
    // Nothing runs this module, so the plugins after this one may as well have no work.
    return { code: '', map: { mappings: '' } };
  }

  getModuleCacheData(environment: object, id: string): StoredPlan | undefined {
    return this.#modules.getPlan(environment, id);
  }

  restoreModuleCacheData(environment: object, id: string, plan?: StoredPlan): void {
    if (plan) this.#modules.setPlan(environment, id, plan);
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
    this.#hitsBySuite.clear();
    await super.clean(clean);
  }

  override async cleanAfterRun(): Promise<void> {
    this.#hitsBySuite.clear();
    await super.cleanAfterRun();
  }

  override onAfterSuiteRun({ coverage, projectName, environment, testFiles }: SuiteResult): void {
    this.#hitsBySuite.set(JSON.stringify([projectName, environment, testFiles]), coverage as WorkerHits);
  }

  override createCoverageMap(): CoverageMap {
    return libCoverage.createCoverageMap({});
  }

  async generateCoverage({ allTestsRun }: ReportContext): Promise<CoverageMap> {
    const { root } = this.ctx.config;
    const coverage = libCoverage.createCoverageMap(coverageBySource(this.#mergeHits(), root));
    if (allTestsRun || !this.options.cleanOnRerun) {
      const untested = (await this.#planUntested(coverage.files())).map((plan) => ({
        plan,
        fired: new Uint8Array(),
      }));
      coverage.merge(coverageBySource(untested, root));
    }
    this.#modules.idleWork.finish();
    coverage.filter((file) => this.#isReported(file));
    return coverage;
  }

  override async generateReports(coverage: CoverageMap, allTestsRun?: boolean): Promise<void> {
    clampCounts(coverage);
    if (this.hasTerminalReporter(this.options.reporter))
      this.ctx.logger.log(' % Coverage report from mincov');
    await writeVitestReports(coverage, this.options, this.ctx.config.root);
    if (this.options.thresholds) await this.reportThresholds(coverage, allTestsRun);
  }

  /** For `thresholds.autoUpdate`, whose code in Vitest edits the file through magicast. */
  override async parseConfigModule(file: string): ReturnType<BaseCoverageProvider['parseConfigModule']> {
    const { parseModule } = await import('magicast').catch((cause: unknown) => {
      const message = 'coverage.thresholds.autoUpdate needs magicast. Run `npm install --save-dev magicast`.';
      throw new MincovError('missing-package', message, { cause });
    });
    return parseModule(readFileSync(file, 'utf8') + this.autoUpdateMarker);
  }

  /** In watch mode, what ran in a file before it was edited says nothing about it now. */
  #keepPlan(plan: StoredPlan): void {
    for (const { path, sourceHash } of plan.files) this.#sourceHashes.set(path, sourceHash);
    this.#plans.set(plan.id, plan);
    this.#modules.idleWork.add(() => remapAhead(plan));
  }

  #mergeHits(): StoredHits[] {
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

  async #planUntested(testedFiles: string[]): Promise<StoredPlan[]> {
    const transform = this.createUncoveredFileTransformer(this.ctx);
    // A new address keeps every cache of Vite's from answering.
    const query = `?cache=${Date.now()}-${this.#requests++}&${UNTESTED}`;
    const compile = (file: string) =>
      transform(file + query).catch((error: Error) => {
        this.#warn({ code: 'parse-error', message: `${file} is left out of the report: ${error?.message}` });
      });
    this.#untestedPlans.clear();
    for (const files of this.toSlices(
      await this.getUntestedFiles(testedFiles),
      this.options.processingConcurrency,
    )) {
      await Promise.all(files.map(compile));
    }
    return [...this.#untestedPlans.values()];
  }

  #isReported(file: string): boolean {
    if (this.changedFiles && !this.changedFiles.includes(file.replaceAll('\\', '/'))) return false;
    return existsSync(file) && (!this.options.excludeAfterRemap || this.isIncluded(file));
  }

  #warn(warning: Warning): void {
    const text = formatWarning(warning).trimEnd();
    if (!this.#warnings.has(text)) this.ctx.logger.error(text);
    this.#warnings.add(text);
  }
}

function checkSupport({ version, projects }: Vitest): void {
  const refuse = (reason: string) =>
    new MincovError('bad-option', `mincov/vitest ${reason}. Use \`npx mincov vitest run\` instead.`);
  if (Number.parseInt(version) < 4) throw refuse(`needs Vitest 4 or later, and this is ${version}`);
  if (projects.some(({ config }) => config.experimental?.viteModuleRunner === false)) {
    throw refuse('cannot see files while experimental.viteModuleRunner is off');
  }
}
