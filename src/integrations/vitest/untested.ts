/** Has Vite compile files that no test loaded, so that they get the items that they would have had. */
import { availableParallelism } from 'node:os';
import type { Vitest } from 'vitest/node';
import { compileIn } from './versions.js';

/** Vitest's own mark for a module that is compiled only to list its items. */
export const UNTESTED = 'vitest-uncovered-coverage=true';

let requests = 0;

/** Returns what each file that did not compile threw. */
export async function compileUntested(vitest: Vitest, files: string[]): Promise<Map<string, Error>> {
  // A new address keeps every cache of Vite's from answering.
  const query = `?cache=${Date.now()}-${requests++}&${UNTESTED}`;
  const errors = new Map<string, Error>();
  const waiting = files.values();
  const work = async (): Promise<void> => {
    for (const file of waiting) await compile(vitest, file, query).catch((error) => errors.set(file, error));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return errors;
}

/** Only some of the projects that hold a file may have the plugin for it. */
async function compile(vitest: Vitest, given: string, query: string): Promise<unknown> {
  const file = given.replaceAll('\\', '/');
  const holders = vitest.projects.filter(({ config }) => file.startsWith(`${config.root}/`));
  let failure: unknown;
  for (const project of new Set([...holders, vitest.getRootProject()])) {
    try {
      return await compileIn(project, file + query);
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}
