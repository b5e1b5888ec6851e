/**
 * Finds the Deno processes that are waiting in `localStorage` (covered/deno/storage-line.ts), and starts
 * a relay for each. Node 20 has no SQLite, but a greeting can be seen in the database's log.
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readRecentLog } from '../../covered/deno/storage-files.js';
import { type Helper, isAlive, isDeno, readProcess, startHelper } from './processes.js';

/** A key, and in the value that follows it the path of that Deno, as JSON. */
const GREETING = /mincov:(\d+):[\w-]+\{"kind":"hello",[^{]*\{"execPath":("(?:[^"\\]|\\.)*")/g;
/** There may be thousands of stores. */
const TIME_SHARE = 0.03;

export class DenoRelays {
  readonly #mailbox: string;
  /** By process id. A process of another run has none. */
  readonly #relays = new Map<number, Helper | undefined>();
  #nextSearchAt = 0;

  constructor(mailbox: string) {
    this.#mailbox = mailbox;
  }

  /** Never throws. */
  search(storageFolder: string): void {
    const start = performance.now();
    if (start < this.#nextSearchAt) return;
    try {
      for (const name of readdirSync(storageFolder)) {
        const log = readRecentLog(join(storageFolder, name)) ?? '';
        for (const [, pid, path] of log.matchAll(GREETING))
          this.#start(Number(pid), JSON.parse(path), storageFolder);
      }
    } catch {
      // A process that waits in vain says so itself.
    }
    this.#nextSearchAt = start + Math.min((performance.now() - start) / TIME_SHARE, 1000);
  }

  stop(): void {
    this.#nextSearchAt = Infinity;
    for (const relay of this.#relays.values()) relay?.kill();
  }

  #start(pid: number, execPath: string, storageFolder: string): void {
    if (this.#relays.has(pid)) return;
    for (const [served, relay] of this.#relays) if (!isAlive(served)) relay?.kill();
    const folders = [this.#mailbox, storageFolder];
    const options = { folders, flags: ['--no-config'], args: [...folders, String(pid)] };
    this.#relays.set(
      pid,
      isDeno(execPath) && this.#isOurs(pid) ? startHelper(execPath, 'relay', options) : undefined,
    );
  }

  /** Windows does not show another process's environment. */
  #isOurs(pid: number): boolean {
    if (process.platform === 'win32') return isAlive(pid);
    return readProcess(pid, 'environ')
      .join(' ')
      .includes(`"mailbox":${JSON.stringify(this.#mailbox)}`);
  }
}
