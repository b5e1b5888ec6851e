/** The packages on disk, as far as their `package.json` tells. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readTextIfPresent } from './text.js';

const MAX_PACKAGE_DEPTH = 5;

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

export function findRepository(start: string): string | undefined {
  return ancestorsOf(start).find((folder) => existsSync(join(folder, '.git')));
}

/** The folders below this one that are packages, but not those of dependencies. */
export function findPackages(folder: string, depth = MAX_PACKAGE_DEPTH): string[] {
  return (depth === 0 ? [] : subfoldersOf(folder)).flatMap((path) => [
    ...(existsSync(join(path, 'package.json')) ? [path] : []),
    ...findPackages(path, depth - 1),
  ]);
}

function subfoldersOf(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
      .map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}
