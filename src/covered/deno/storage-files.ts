/** Deno keeps each project's `localStorage` in an SQLite file, in a folder of its own. */
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Nobody waits for an answer for longer. */
const RECENT_MS = 15_000;

export function databaseIn(folder: string): string {
  return join(folder, 'local_storage');
}

/** The latest writes, in which keys and short values are plain text. Undefined if the store is not in use. */
export function readRecentLog(folder: string): string | undefined {
  const file = `${databaseIn(folder)}-wal`;
  try {
    const log = statSync(file, { throwIfNoEntry: false });
    return log && log.mtimeMs > Date.now() - RECENT_MS ? readFileSync(file, 'utf8') : undefined;
  } catch {
    return undefined;
  }
}
