/** Finds the files that count, whether or not anything loaded them. */
import { type Dirent, lstatSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { createFileFilter } from '../../config/file-filter.js';
import { negated } from '../../config/globs.js';
import type { Settings } from '../../config/settings.js';
import type { Warn } from '../../errors.js';

type Enters = (folder: string) => boolean;

/**
 * The files in `src` that the settings select, by their real paths, as Node would load them. With `candidates`,
 * only those are looked at.
 */
export function findSourceFiles(settings: Settings, warn: Warn, candidates?: string[]): string[] {
  const enters = createFolderFilter(settings);
  const files = settings.src.flatMap((given) => {
    const top = realFolder(given, warn);
    if (!top) return [];
    return candidates?.filter((file) => isReached(file, top, enters)) ?? [...walk(top, enters)];
  });
  const isSelected = createFileFilter(settings);
  return [...new Set(files)].filter((file) => isSelected(file)).sort();
}

function createFolderFilter({ excludeNodeModules, exclude, dataDir, reportDir }: Settings): Enters {
  const entersModules = !excludeNodeModules || negated(exclude).some((glob) => glob.includes('node_modules'));
  const names = entersModules ? ['.git'] : ['.git', 'node_modules'];
  return (folder) => !names.includes(basename(folder)) && folder !== dataDir && folder !== reportDir;
}

/** Follows no links. */
function* walk(folder: string, enters: Enters): Generator<string> {
  for (const entry of entriesOf(folder)) {
    const path = join(folder, entry.name);
    if (entry.isFile()) yield path;
    else if (entry.isDirectory() && enters(path)) yield* walk(path, enters);
  }
}

/** A folder that cannot be read, such as a container's volume, holds nothing that the tests could have run. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Whether a walk from `top` would find the file. */
function isReached(file: string, top: string, enters: Enters): boolean {
  if (!file.startsWith(join(top, sep))) return false;
  for (let folder = dirname(file); folder !== top; folder = dirname(folder))
    if (!enters(folder)) return false;
  return lstatSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
}

function realFolder(folder: string, warn: Warn): string | undefined {
  try {
    return realpathSync(folder);
  } catch {
    warn({ code: 'missing-source', message: `The --src folder ${folder} does not exist.` });
    return undefined;
  }
}
