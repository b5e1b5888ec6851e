/** The transformer's `diff` option. Each of Jest's processes reads the change once for a run. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Config } from '@jest/types';
import type * as Changes from '../runner-change.js';
import type { TransformerOptions } from './options.js';

export const PUBLIC_TRANSFORMER = fileURLToPath(new URL('./index.js', import.meta.url));

const changes = new Map<string, Changes.RunnerChange>();

export function changeFor(
  diff: string,
  { rootDir, cacheDirectory }: Config.ProjectConfig,
): Changes.RunnerChange {
  const key = JSON.stringify([diff, rootDir]);
  if (!changes.has(key)) {
    const { prepareChange }: typeof Changes = createRequire(import.meta.url)('../runner-change.js');
    changes.set(key, prepareChange(diff, rootDir, join(cacheDirectory, 'mincov')));
  }
  return changes.get(key)!;
}

/** The changes that the entries of a project's `transform` ask for. */
export function changesOf(config: Config.ProjectConfig): Changes.RunnerChange[] {
  return config.transform.flatMap(([, path, options]) => {
    const diff = path === PUBLIC_TRANSFORMER && (options as TransformerOptions | undefined)?.diff;
    return diff ? [changeFor(diff, config)] : [];
  });
}

/** In watch mode, the next run follows an edit. */
export function forgetChanges(): void {
  changes.clear();
}
