/** C and C++ are often built in a folder apart from their sources, and the project is where the sources are. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readTextIfPresent } from '../data/text.js';

/** The file that marks a build folder, and where it names the sources. */
const RECORDS = {
  'CMakeCache.txt': /^CMAKE_HOME_DIRECTORY:INTERNAL=(.+)$/m,
  'config.status': /^srcdir='(.+)'$/m,
};

/** The sources of the CMake or autoconf build that this folder is in, or is about to hold. */
export function findSourcesOfBuild(start: string): string | undefined {
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
    for (const [name, pattern] of Object.entries(RECORDS)) {
      const named = pattern.exec(readTextIfPresent(join(folder, name)) ?? '')?.[1];
      if (named && existsSync(resolve(folder, named))) return realpathSync(resolve(folder, named));
    }
  }
  const isInProject = ['CMakeLists.txt', 'configure'].some((name) => existsSync(join(start, '..', name)));
  return isInProject && readdirSync(start).every((name) => name.startsWith('.')) ? dirname(start) : undefined;
}
