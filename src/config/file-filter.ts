/** Which files count, by the rules that nyc and c8 share. */
import nativePath, { type PlatformPath } from 'node:path';
import { findSourceMap } from '../data/source-maps/input-source-map.js';
import { isOutsideProject, toProjectPath } from '../data/paths.js';
import { readTextIfPresent } from '../data/text.js';
import { createMatcher, negated, plain } from './globs.js';
import type { Settings } from './settings.js';

export type FileFilter = (absolutePath: string) => boolean;

export type FilterSettings = Pick<Settings, 'root' | 'include' | 'exclude' | 'extensions'> &
  Partial<Pick<Settings, 'excludeNodeModules' | 'allowExternal' | 'globs'>>;

/** Why a file is left out. */
export type Rejection = 'outside' | 'node_modules' | 'extension' | 'exclude' | 'include';

export function createFileFilter(settings: FilterSettings): FileFilter {
  const reject = createRejecter(settings);
  return (absolutePath) => !reject(absolutePath);
}

/**
 * The filter for files as they load. It also takes a file that `include` does not name if it was compiled
 * from one that `include` does name: `--include src` then works for tests that run `dist`.
 */
export function createLoadFilter(settings: Settings): FileFilter {
  const reject = createRejecter(settings);
  const followsMaps = settings.sourceMap && settings.excludeAfterRemap;
  return (absolutePath) => {
    const rejection = reject(absolutePath);
    if (!rejection) return true;
    if (!followsMaps || (rejection !== 'include' && rejection !== 'extension')) return false;
    return /\.[cm]?js$/.test(absolutePath) && sourcesOf(absolutePath).some((source) => !reject(source));
  };
}

export function createRejecter(
  { root, include, exclude, extensions, excludeNodeModules = true, allowExternal, globs }: FilterSettings,
  path: PlatformPath = nativePath,
): (absolutePath: string) => Rejection | undefined {
  const isIncluded = createMatcher(plain(include), globs);
  const isExcluded = createMatcher([...plain(exclude), ...negated(include)], globs);
  const isSpared = createMatcher(negated(exclude), globs);
  const includesAll = plain(include).length === 0;
  return (absolutePath) => {
    let file = toProjectPath(root, absolutePath, path);
    if (isOutsideProject(file)) {
      if (!allowExternal) return 'outside';
      // No wildcard matches `..`, so patterns see the full path of such a file.
      file = absolutePath.replaceAll(path.sep, '/');
    }
    if (excludeNodeModules && /(^|\/)node_modules\//.test(file) && !isSpared(file)) return 'node_modules';
    if (isExcluded(file) && !isSpared(file)) return 'exclude';
    if (extensions.length > 0 && !extensions.some((extension) => file.endsWith(extension)))
      return 'extension';
    return includesAll || isIncluded(file) ? undefined : 'include';
  };
}

function sourcesOf(file: string): string[] {
  const sources = findSourceMap(readTextIfPresent(file) ?? '', file)?.sources ?? [];
  return sources.flatMap((source) => (source === null ? [] : nativePath.resolve(file, '..', source)));
}
