/** `--all`: plans for the files that nothing loaded. */
import { realpathSync } from 'node:fs';
import { sep } from 'node:path';
import { glob } from 'tinyglobby';
import { createFileFilter } from '../../config/file-filter.js';
import { negated } from '../../config/globs.js';
import type { Settings } from '../../config/settings.js';
import { skipIfBad } from '../../data/data-folder.js';
import { toProjectPath } from '../../data/paths.js';
import { loadStoredPlan } from '../../data/store.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { readText } from '../../data/text.js';
import { isMincovError, type Warn } from '../../errors.js';
import { loadInstrumenter } from '../../js/load.js';
import { isInstrumented, scriptPlanId } from '../../js/options.js';
import { scriptOptions } from '../../js/settings.js';

/** The files in `src` that the settings select, by their real paths, as Node would load them. */
export async function findSourceFiles(settings: Settings, warn: Warn): Promise<string[]> {
  const entersModules =
    !settings.excludeNodeModules || negated(settings.exclude).some((glob) => glob.includes('node_modules'));
  const ignore = ['**/.git/**', ...(entersModules ? [] : ['**/node_modules/**'])];
  const isSelected = createFileFilter(settings);
  const files = new Set<string>();
  for (const folder of settings.src) {
    const cwd = realFolder(folder, warn);
    if (!cwd) continue;
    const ownFolders = [settings.dataDir, settings.reportDir]
      .map((own) => own + sep)
      .filter((own) => !(cwd + sep).startsWith(own));
    const skipped = ownFolders.map(
      (own) => `${toProjectPath(cwd, own).replace(/[()[\]{}*?!+@|]/g, '\\$&')}/**`,
    );
    const options = { cwd, dot: true, absolute: true, followSymbolicLinks: false };
    for (const found of await glob('**', {
      ...options,
      ignore: [...ignore, ...skipped.filter((own) => !own.startsWith('../'))],
    })) {
      const file = found.replaceAll('/', sep);
      if (isSelected(file)) files.add(file);
    }
  }
  return [...files].sort();
}

function realFolder(folder: string, warn: Warn): string | undefined {
  try {
    return realpathSync(folder);
  } catch {
    warn({ code: 'missing-source', message: `The --src folder ${folder} does not exist.` });
    return undefined;
  }
}

/** Undefined for a file that cannot be planned, which is named. */
export function planUnloaded(file: string, settings: Settings, warn: Warn): StoredPlan | undefined {
  try {
    const source = readText(file);
    if (isInstrumented(source)) return undefined;
    const options = scriptOptions(source, file, settings);
    const stored = settings.cache
      ? skipIfBad(
          () => {},
          () => loadStoredPlan(settings.dataDir, scriptPlanId(source, options)),
        )
      : undefined;
    return stored ?? loadInstrumenter().instrumentForStorage(source, options).plan;
  } catch (error) {
    if (!isMincovError(error)) throw error;
    warn({ code: error.code, message: `${error.message} --all leaves it out.` });
    return undefined;
  }
}
