/** The packages on disk, as far as their `package.json` tells. */
import { dirname, join } from 'node:path';
import { readTextIfPresent } from './text.js';

/** Empty for a package with no name, and undefined for a folder that is no package. */
export function packageName(folder: string): string | undefined {
  const manifest = readTextIfPresent(join(folder, 'package.json'));
  try {
    return manifest === undefined ? undefined : String(JSON.parse(manifest).name ?? '');
  } catch {
    return '';
  }
}

/** The folder itself first. */
export function ancestorsOf(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...ancestorsOf(dirname(folder))];
}

/** Builds put a `package.json` with no name in their output, so such a one counts only if it is the outermost. */
export function findPackageFolder(start: string): string {
  const folders = ancestorsOf(start);
  return (
    folders.find((folder) => packageName(folder)) ??
    folders.findLast((folder) => packageName(folder) === '') ??
    folders.at(-1)!
  );
}
