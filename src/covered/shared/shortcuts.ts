/** Tests that dismiss most loaded files with a look at a string or two, before the full filter is asked. */
import { resolve, sep } from 'node:path';
import { negated } from '../../config/globs.js';
import type { Settings } from '../../config/settings.js';
import { loadSubset } from '../../subset/subset.js';

export function createDependencyTest(settings: Settings): (file: string) => boolean {
  const { root, exclude, excludeNodeModules } = settings;
  if (!excludeNodeModules || negated(exclude).length > 0) return () => false;
  const folder = `${sep}node_modules${sep}`;
  return (file) => file.includes(folder, root.length);
}

/** Under `--diff`: whether the file is not in the change, and names no source map that could lead there. */
export function createUnchangedTest({
  root,
  subset,
  diff,
}: Settings): (file: string, text: string) => boolean {
  // Windows has several spellings for a path, which only the full test knows.
  const changed =
    subset && diff !== undefined && process.platform !== 'win32' ? listChanged(subset, root) : undefined;
  if (!changed) return () => false;
  return (file, text) => !changed.has(file) && !text.includes('sourceMappingURL=');
}

function listChanged(subsetFile: string, root: string): Set<string> | undefined {
  try {
    const { kind, files } = loadSubset(subsetFile);
    return kind === 'change' ? new Set(Object.keys(files).map((path) => resolve(root, path))) : undefined;
  } catch {
    // The full test meets the same fault, and names it.
    return undefined;
  }
}
