/** From a module's IR to IR that is ready to compile, with its plan saved. C, C++ and Rust share this. */
import { dirname, join } from 'node:path';
import type { Placement } from '../../data/plan.js';
import type { Settings } from '../../config/settings.js';
import { keepPlan, type NativePlan, PLAN_FOLDER } from '../../data/native-plans.js';
import { saveStoredPlan } from '../../data/store.js';
import type { Warning } from '../../errors.js';
import { logCompiled } from '../build-log.js';
import { instrumentIr } from '../instrument/index.js';
import { markEndings } from '../runtime/endings.js';
import { declareProbes } from '../runtime/probe-bytes.js';
import { createSourceFilter } from '../source-filter.js';
import { describeOptions } from '../stale-objects.js';
import { warn } from './project.js';

/** Paths are absolute. */
export interface Module {
  source: string;
  /** The file that outlasts the compiler: an object, a library or a program. */
  output: string;
  systemFolders?: string[];
  threads?: boolean;
  /** Gives IR that also has the static and inline functions that nothing uses. */
  emitEverything?: () => string | undefined;
}

const OPTIMIZED: Warning = {
  code: 'optimized-stage',
  message:
    'Native code was built with --stage optimized. Only the lines that the optimiser kept are measured, there ' +
    'are no branches, and code that it folded into a caller can show as never run.',
};

export function addProbes(original: string, module: Module, settings: Settings): string {
  const { root, stage, nativeExits: exits, measure, subset } = settings;
  const { ir, plan, warnings } = instrumentIr(original, {
    root,
    stage,
    exits,
    measure,
    subset,
    placement: (process.env.MINCOV_PLACEMENT as Placement | undefined) ?? settings.placement,
    filter: createSourceFilter(settings, module.systemFolders),
    path: module.source,
    threads: module.threads,
    emitEverything: module.emitEverything,
    all: settings.all,
  });
  const isMeasured = plan.files.length > 0;
  logCompiled({ source: module.source, isMeasured });
  for (const warning of warnings) warn(warning);
  // A module that could not be measured still gets a plan, to carry the warning to later reports.
  if (!isMeasured && warnings.length === 0) return markEndings(ir);

  const lasting = stage === 'optimized' ? [...warnings, OPTIMIZED] : warnings;
  savePlan(
    { ...plan, builtIn: root, builtWith: describeOptions(settings), warnings: lasting },
    module,
    settings,
  );
  return declareProbes(markEndings(ir), {
    id: plan.id,
    probes: plan.probes,
    // A run that shares the project with another has a folder of its own, which will not last.
    dataDir: settings.dataDir.replace(/\/runs\/[^/]+$/, ''),
    planFolder: join(dirname(module.output), PLAN_FOLDER),
  });
}

/** Either copy is enough. */
function savePlan(plan: NativePlan, { source, output }: Module, { dataDir }: Settings): void {
  const savers = [() => saveStoredPlan(dataDir, plan)];
  if (!/^\/(dev|proc)\//.test(output)) savers.push(() => keepPlan(plan, source, output));
  const faults = savers.flatMap((save) => {
    try {
      save();
      return [];
    } catch (error) {
      return [error as Error];
    }
  });
  if (faults.length === savers.length) warn({ code: 'missing-plan', message: faults[0].message });
}
