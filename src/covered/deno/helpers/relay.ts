/**
 * Runs under the user's Deno, for mincov. It carries the messages of a process (../storage-line.ts)
 * between its `localStorage`, which is an SQLite file, and the mailbox.
 *
 * Arguments: the mailbox, Deno's folder of such files, and the id of the process to serve.
 */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { openMailboxLine } from '../../served/mailbox-line.js';
import { isNotice, type Notice, type Question } from '../../served/protocol.js';
import { poll } from '../../served/waiting.js';
import { databaseIn, readRecentLog } from '../storage-files.js';
import { replyKey, requestKey } from '../storage-keys.js';

/** A store is let go when it has been idle for this long. */
const IDLE_MS = 2000;

const [mailbox, storageFolder, pid] = process.argv.slice(2);
const { ppid } = process;
const line = openMailboxLine(mailbox);
const prefix = requestKey(Number(pid), '');
const stores = new Map<string, { database: DatabaseSync; usedAt: number }>();
let nextSearchAt = 0;

/** There may be thousands, so the search gets a tenth of the time at most. */
function findStores(): void {
  const start = performance.now();
  if (start < nextSearchAt) return;
  for (const name of readdirSync(storageFolder)) {
    const folder = join(storageFolder, name);
    // Only a store whose log shows a request of ours is opened.
    if (stores.has(name) || !readRecentLog(folder)?.includes(prefix)) continue;
    const database = new DatabaseSync(databaseIn(folder));
    database.exec('PRAGMA busy_timeout = 5000; PRAGMA synchronous = NORMAL');
    stores.set(name, { database, usedAt: start });
  }
  nextSearchAt = start + 10 * (performance.now() - start);
}

/** Returns whether there was a request. */
function serve(database: DatabaseSync): boolean {
  const requests = database.prepare('SELECT key, value FROM data WHERE key GLOB ?').all(`${prefix}*`);
  for (const { key, value } of requests as { key: string; value: string }[]) {
    database.prepare('DELETE FROM data WHERE key = ?').run(key);
    const message: Question | Notice = JSON.parse(value);
    const answer = (isNotice(message) ? line!.tell(message) : line!.ask(message)) ?? null;
    database.prepare('INSERT OR REPLACE INTO data VALUES (?, ?)').run(replyKey(key), JSON.stringify(answer));
  }
  return requests.length > 0;
}

function serveAll(): true | undefined {
  findStores();
  const start = performance.now();
  for (const [name, store] of stores) {
    if (serve(store.database)) store.usedAt = start;
    if (start - store.usedAt < IDLE_MS) continue;
    store.database.close();
    stores.delete(name);
  }
  return [...stores.values()].some(({ usedAt }) => usedAt === start) || undefined;
}

// mincov ends this process, unless it is killed first.
if (line) while (process.ppid === ppid && existsSync(mailbox)) poll(1000, serveAll);
