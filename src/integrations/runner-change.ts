/** The `diff` option of a runner that is started directly. */
import { resolve } from 'node:path';
import { createFileFilter } from '../config/file-filter.js';
import { defaultSettings } from '../config/settings.js';
import { readChange } from '../subset/git/read-change.js';
import { type Change, saveSubset } from '../subset/subset.js';
import { withoutStack } from './runner-options.js';

export interface RunnerChange {
  /** The file to give the instrumenter. */
  subset: string;
  /** The absolute paths of all that changed. */
  files: Set<string>;
  /** Those that mincov's defaults take for source, for a runner that is not told which files are. */
  sources: string[];
}

/** `folder` is one for temporary files. Throws a `MincovError`, with the remedy, if the change cannot be known. */
export function prepareChange(diff: string, root: string, folder: string): RunnerChange {
  const change = read(diff, root);
  const files = Object.keys(change.files).map((path) => resolve(root, path));
  return {
    subset: saveSubset(folder, change),
    files: new Set(files),
    sources: files.filter(createFileFilter(defaultSettings(root))),
  };
}

function read(diff: string, root: string): Change {
  try {
    return readChange(diff, root);
  } catch (error) {
    throw withoutStack(error);
  }
}
