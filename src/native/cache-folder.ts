import { homedir } from 'node:os';
import { join } from 'node:path';

/** For what the wrappers make once for all projects. It may be missing or read-only. */
export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mincov');
}
