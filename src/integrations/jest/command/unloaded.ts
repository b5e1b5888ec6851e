/** At the end of a run, tells the command what only Jest knows about the files that no test loaded. */
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import vm from 'node:vm';
import type * as Transform from '@jest/transform';
import type { Config } from '@jest/types';
import { createFileFilter } from '../../../config/file-filter.js';
import type { Settings } from '../../../config/settings.js';
import type { StoredPlan } from '../../../data/stored-plan.js';
import { reportsUnloaded, saveIdlePlans } from '../../command-data.js';
import { isScript } from '../../runner-options.js';
import { Tooling } from '../../tooling.js';
import type { TestContext } from '../coverage-reporter.js';
import { readNotes } from '../sandbox.js';

export interface Jest {
  transform: typeof Transform;
  /** Of all projects, also those that were not selected. */
  configs: Config.ProjectConfig[];
}

const EVERY_SOURCE = { collectCoverage: true, collectCoverageFrom: [], coverageProvider: 'babel' as const };

/** Flow's types, which only Babel reads. */
const FLOW = /^\s*(\/\/|\/?\*+)\s*@(no)?flow\b/m;

export async function describeUnloaded(
  contexts: TestContext[],
  jest: Jest,
  settings: Settings,
): Promise<void> {
  const isIncluded = createFileFilter(settings);
  const isSource = (file: string): boolean =>
    jest.configs.every((config) => jest.transform.shouldInstrument(file, EVERY_SOURCE, config));
  const plans: StoredPlan[] = [];
  for (const { config, hasteFS } of contexts) {
    const files = hasteFS.getAllFiles().filter((file) => isIncluded(file));
    const sources = new Set(files.filter(isSource));
    Tooling.of(settings).name(files.filter((file) => !sources.has(file)));
    if (reportsUnloaded(settings)) plans.push(...(await planCompiled([...sources], config, jest)));
  }
  saveIdlePlans(settings.dataDir, plans);
}

/** The command plans scripts by itself. Other files have items only once they are compiled. */
async function planCompiled(
  files: string[],
  config: Config.ProjectConfig,
  jest: Jest,
): Promise<StoredPlan[]> {
  const transformer = await jest.transform.createScriptTransformer(config);
  const plans: StoredPlan[] = [];
  for (const file of files) {
    try {
      if (isScript(file) ? !FLOW.test(readFileSync(file, 'utf8')) : !hasTransformer(file, config)) continue;
      const { code } = await transformer.transformAsync(file, transformOptions(file, config));
      plans.push(...Object.values(readNotes(code).__mincov_plans__ ?? {}).map((json) => JSON.parse(json)));
    } catch {
      // The command tries the file itself, and names it if that fails too.
    }
  }
  return plans;
}

function hasTransformer(file: string, { transform }: Config.ProjectConfig): boolean {
  return transform.some(([pattern]) => new RegExp(pattern).test(file));
}

/** As Jest's runtime would have them, so that a file that was loaded gets the same plan from the cache. */
function transformOptions(file: string, config: Config.ProjectConfig): Transform.TransformationOptions {
  const hasModules = 'SourceTextModule' in vm;
  const isModule = hasModules && config.extensionsToTreatAsEsm.includes(extname(file));
  return {
    ...EVERY_SOURCE,
    isInternalModule: false,
    supportsDynamicImport: hasModules,
    supportsExportNamespaceFrom: isModule,
    supportsStaticESM: isModule,
    supportsTopLevelAwait: isModule,
  };
}
