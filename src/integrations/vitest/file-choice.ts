/** Which files Vitest's `coverage` options select. */
import { resolve } from 'node:path';
import type { Vitest } from 'vitest/node';
import { createFileFilter } from '../../config/file-filter.js';
import { defaultSettings } from '../../config/settings.js';
import { findSourceFiles } from '../../report/gather/source-files.js';
import type { BaseCoverageProvider } from './base-provider.js';
import { majorOf } from './versions.js';

export interface FileChoice {
  includes(file: string): boolean;
  /** The files to report although no test loaded them. Undefined if the options ask for none. */
  findUntested(tested: string[]): Promise<string[] | undefined>;
}

interface Vitest3Options {
  all: boolean;
  allowExternal: boolean;
  include?: string[];
  exclude: string[];
  extension: string | string[] | false;
}

export function chooseFiles(provider: BaseCoverageProvider): FileChoice {
  if (majorOf(provider.ctx) < 4) return chooseAsVitest3(provider.ctx, provider.options as never);
  return {
    includes: (file) => provider.isIncluded(file),
    findUntested: async (tested) => provider.options.include && provider.getUntestedFiles(tested),
  };
}

/** Vitest 3 leaves this to its providers, which follow the rules of nyc, as mincov does. */
function chooseAsVitest3({ config }: Vitest, options: Vitest3Options): FileChoice {
  const { all, allowExternal, include = [], exclude, extension } = options;
  const extensions = [extension || []].flat();
  const settings = { ...defaultSettings(resolve(config.root)), include, exclude, extensions, allowExternal };
  return {
    includes: createFileFilter(settings),
    async findUntested(tested) {
      if (!all) return undefined;
      const candidates = config.changed ? (config.related ?? []).map((file) => resolve(file)) : undefined;
      const known = new Set(tested);
      return findSourceFiles(settings, () => {}, candidates).filter((file) => !known.has(file));
    },
  };
}
