/** `--all`: plans for the files that nothing loaded. */
import { isComponent } from '../../config/default-files.js';
import type { Settings } from '../../config/settings.js';
import { skipIfBad } from '../../data/data-folder.js';
import type { StoredHits } from '../../data/hits.js';
import type { Progress } from '../../data/read-hits.js';
import { loadStoredPlan } from '../../data/store.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { readText } from '../../data/text.js';
import { MincovError, type Warn } from '../../errors.js';
import { componentScript } from '../../js/component-script.js';
import { loadInstrumenter } from '../../js/load.js';
import { type IgnoreNext, type InstrumentOptions, isInstrumented, scriptPlanId } from '../../js/options.js';
import { scriptOptions } from '../../js/settings.js';
import { findSourceFiles } from './source-files.js';
import { planUnrunNative } from './unrun-native.js';

export interface UnloadedSearch {
  /** The default is all that lies in `src`. */
  candidates?: string[];
  isWanted(file: string): boolean;
  /** Whether `v8 ignore next` meant the next node to the test runner. */
  ignoresNodes: boolean;
  progress?: Progress;
}

export async function planUnloadedFiles(
  settings: Settings,
  search: UnloadedSearch,
  warn: Warn,
): Promise<StoredHits[]> {
  const { candidates, isWanted, ignoresNodes, progress } = search;
  const files = findSourceFiles(settings, warn, candidates).filter(isWanted);
  const scripts = files.flatMap((file, index) => {
    const plan = planUnloaded(file, settings, warn, ignoresNodes ? 'node' : undefined);
    progress?.('Planning the files that nothing loaded', index + 1, files.length);
    return plan ? { plan, fired: new Uint8Array(plan.probes) } : [];
  });
  return [...scripts, ...(await planUnrunNative(settings, isWanted, warn))];
}

/** Undefined for a file that cannot be planned, which is named. */
function planUnloaded(
  file: string,
  settings: Settings,
  warn: Warn,
  ignoreNext?: IgnoreNext,
): StoredPlan | undefined {
  try {
    const text = readText(file);
    if (isInstrumented(text)) return undefined;
    const options = { ...scriptOptions(text, file, settings, warn), ignoreNext };
    if (!isComponent(file)) return recallOrPlan(text, options, settings);
    // Vitest and Jest compile their components. Without a compiler, only the scripts have items.
    const { code, language } = componentScript(text);
    return recallOrPlan(
      code,
      { ...options, language, sourceType: 'module', inputSourceMap: undefined },
      settings,
    );
  } catch (error) {
    if (!(error instanceof MincovError)) throw error;
    warn({ code: error.code, message: `${error.message} --all leaves it out.` });
    return undefined;
  }
}

function recallOrPlan(source: string, options: InstrumentOptions, { cache, dataDir }: Settings): StoredPlan {
  const load = (): StoredPlan | undefined => loadStoredPlan(dataDir, scriptPlanId(source, options));
  const stored = cache ? skipIfBad(() => {}, load) : undefined;
  return stored ?? loadInstrumenter().instrumentForStorage(source, options).plan;
}
