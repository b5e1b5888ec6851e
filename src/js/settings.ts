import type { Settings } from '../config/settings.js';
import { hashSource } from '../data/hash.js';
import { readInputSourceMap } from '../data/source-maps/input-source-map.js';
import { toProjectPath } from '../data/paths.js';
import type { Warn } from '../errors.js';
import { type InstrumentOptions, languageOf } from './options.js';

/** The options for a script as it lies on disk. */
export function scriptOptions(
  source: string,
  file: string,
  settings: Settings,
  warn?: Warn,
): InstrumentOptions {
  const { root, exits, measure, placement, ignoreClassMethods, subset, compact } = settings;
  const inputSourceMap = settings.sourceMap ? readInputSourceMap(source, file, warn) : undefined;
  const path = toProjectPath(root, file);
  return {
    path,
    language: languageOf(path),
    exits,
    measure,
    placement,
    ignoreClassMethods,
    subset,
    compact,
    inputSourceMap,
    sourceHash: hashSource(source),
  };
}
