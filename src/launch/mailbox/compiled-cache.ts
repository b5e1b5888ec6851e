/** What Deno compiled from a file with probes, kept for the next run. A file has one entry. */
import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { cacheFolder } from '../../covered/shared/cache.js';
import { hashSource } from '../../data/hash.js';
import { writeAtomically } from '../../data/store.js';
import { readTextIfPresent } from '../../data/text.js';

/** `inputs` are all that `compile` depends on. */
export async function compileOnce(
  { cache, dataDir }: Settings,
  file: string,
  inputs: unknown,
  compile: () => Promise<string | undefined>,
): Promise<string | undefined> {
  if (!cache) return compile();
  const entry = join(cacheFolder(dataDir), `${hashSource(file)}-deno.code`);
  const key = hashSource(JSON.stringify(inputs));
  // The length guards against half a file, which a power cut can leave.
  const withHeader = (code: string): string => `mincov-deno-cache 1 ${key} ${code.length}\n${code}`;
  const kept = readTextIfPresent(entry) ?? '';
  const keptCode = kept.slice(kept.indexOf('\n') + 1);
  if (kept === withHeader(keptCode)) return keptCode;
  const code = await compile();
  if (code !== undefined) writeAtomically(entry, withHeader(code));
  return code;
}
