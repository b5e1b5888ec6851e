/** Jest offers a transformer no way to its other packages, but they are loaded in the same process. */
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';

const { cache } = createRequire(import.meta.url);
const amended = new Set<string>();

/** Calls `amend` once with the exports of each loaded copy of the package. */
export function amendPackage<Exports>(name: string, amend: (exports: Exports) => void): void {
  const ending = join(sep, name, 'build', 'index.js');
  for (const path of Object.keys(cache)) {
    if (!path.endsWith(ending) || amended.has(path)) continue;
    amended.add(path);
    amend(cache[path]!.exports);
  }
}
