import { createFileFilter } from '../config/file-filter.js';
import type { Settings } from '../config/settings.js';
import { toProjectPath } from '../data/paths.js';
import type { WasmOptions } from './options.js';

/**
 * Only `include` and `exclude` apply to a module's files. Their extensions are not JavaScript's, packages ship
 * modules, and a build often takes sources from outside the project.
 */
export function createWasmFilter(settings: Settings): (absolutePath: string) => boolean {
  return createFileFilter({ ...settings, extensions: [], excludeNodeModules: false, allowExternal: true });
}

/** The options for a module that the user named, which is therefore never filtered out itself. */
export function wasmOptions(settings: Settings, absolutePath: string): WasmOptions {
  const { root, exits, measure, placement, wasmSystem: system, subset } = settings;
  const isWanted = createWasmFilter(settings);
  const filter = (file: string): boolean => file === absolutePath || isWanted(file);
  return { path: toProjectPath(root, absolutePath), root, exits, measure, placement, system, filter, subset };
}
