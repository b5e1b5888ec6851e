/** Which of the files that a compiler reads are the project's own. */
import { existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { DEFAULT_EXCLUDE } from '../config/default-files.js';
import { createFileFilter, type FileFilter } from '../config/file-filter.js';
import type { Settings } from '../config/settings.js';
import { toProjectPath } from '../data/paths.js';

/** Where CMake and vcpkg put what they fetch or try out. */
const TOOL_FOLDER = /(^|\/)(_deps|CMakeFiles|vcpkg_installed)\//;

/** These mark a vendored crate and Cargo's output. */
const FOREIGN_MARKS = ['.cargo-checksum.json', 'CACHEDIR.TAG'];

/** `systemFolders` are those that the build gave with `-isystem`. */
export function createSourceFilter(settings: Settings, systemFolders: string[] = []): FileFilter {
  const { root, allowExternal } = settings;
  const isSelected = createFileFilter({ ...settings, extensions: [] });
  const isForeign = (folder: string): boolean =>
    folder !== root &&
    folder !== dirname(folder) &&
    (FOREIGN_MARKS.some((mark) => existsSync(join(folder, mark))) || isForeign(dirname(folder)));
  const skipsTests = settings.exclude.some(
    (pattern) => pattern.startsWith('test') && DEFAULT_EXCLUDE.includes(pattern),
  );
  return (file) =>
    isSelected(file) &&
    !(allowExternal && /^\/(usr|rustc)\/|\/\.(cargo|rustup)\//.test(file) && !isInside(root, file)) &&
    !(skipsTests && isCrateTest(file)) &&
    !TOOL_FOLDER.test(toProjectPath(root, file)) &&
    !systemFolders.some((folder) => isInside(folder, file) && !isInside(folder, root + sep)) &&
    !isForeign(dirname(file));
}

/** The default patterns know only the root's tests, and a workspace has some in each crate. */
function isCrateTest(file: string): boolean {
  const crate = /^(.*)\/(tests|benches|examples)\/.*\.rs$/.exec(file)?.[1];
  // With a `src` folder further down, it is a crate of its own.
  return (
    crate !== undefined && !file.includes('/src/', crate.length) && existsSync(join(crate, 'Cargo.toml'))
  );
}

export function isInside(folder: string, path: string): boolean {
  return path.startsWith(join(folder, sep));
}
