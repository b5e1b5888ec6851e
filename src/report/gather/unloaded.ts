/** `--all`: plans for the files that nothing loaded. */
import { isComponent } from '../../config/default-files.js';
import type { Settings } from '../../config/settings.js';
import { skipIfBad } from '../../data/data-folder.js';
import { loadStoredPlan } from '../../data/store.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { readText } from '../../data/text.js';
import { isMincovError, type Warn } from '../../errors.js';
import { componentScript } from '../../js/component-script.js';
import { loadInstrumenter } from '../../js/load.js';
import { type IgnoreNext, type InstrumentOptions, isInstrumented, scriptPlanId } from '../../js/options.js';
import { scriptOptions } from '../../js/settings.js';

export { findSourceFiles } from './source-files.js';

/** Undefined for a file that cannot be planned, which is named. */
export function planUnloaded(
  file: string,
  settings: Settings,
  warn: Warn,
  ignoreNext?: IgnoreNext,
): StoredPlan | undefined {
  try {
    const text = readText(file);
    if (isInstrumented(text)) return undefined;
    const options = { ...scriptOptions(text, file, settings), ignoreNext };
    if (!isComponent(file)) return recallOrPlan(text, options, settings);
    // Vitest and Jest compile their components. Without a compiler, only the scripts have items.
    const { code, language } = componentScript(text);
    return recallOrPlan(
      code,
      { ...options, language, sourceType: 'module', inputSourceMap: undefined },
      settings,
    );
  } catch (error) {
    if (!isMincovError(error)) throw error;
    warn({ code: error.code, message: `${error.message} --all leaves it out.` });
    return undefined;
  }
}

function recallOrPlan(source: string, options: InstrumentOptions, { cache, dataDir }: Settings): StoredPlan {
  const load = (): StoredPlan | undefined => loadStoredPlan(dataDir, scriptPlanId(source, options));
  const stored = cache ? skipIfBad(() => {}, load) : undefined;
  return stored ?? loadInstrumenter().instrumentForStorage(source, options).plan;
}
