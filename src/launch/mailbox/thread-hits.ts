/** Saves the hits of Bun's and Deno's threads, and tells of those that ended without sending their last. */
import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Hits } from '../../covered/served/protocol.js';
import { HITS_FORMAT } from '../../data/formats.js';
import { HitsUnion } from '../../data/hits.js';
import { saveHits } from '../../data/store.js';
import { MincovError, type Warn } from '../../errors.js';
import { isAlive } from './processes.js';

const SAVE_DELAY_MS = 500;
/** A child that the command signalled as it ended may need a moment more. */
const [END_PATIENCE_MS, END_POLL_MS] = [1500, 10];

export class ThreadHits {
  readonly #name = `${process.pid}-${randomUUID()}`;
  readonly #union = new HitsUnion();
  readonly #running = new Map<string, Pick<Hits, 'pid' | 'label'>>();
  readonly #dataDir: string;
  readonly #warn: Warn;
  #timer?: NodeJS.Timeout;

  constructor(dataDir: string, warn: Warn) {
    this.#dataDir = dataDir;
    this.#warn = warn;
  }

  add({ thread, pid, label, hits, isLast }: Hits): void {
    this.#union.add({ format: HITS_FORMAT, version: 1, hits }, 'The message');
    if (isLast) this.#running.delete(thread);
    else this.#running.set(thread, { pid, label });
    this.#timer ??= setTimeout(() => this.#save(), SAVE_DELAY_MS);
  }

  async awaitEnds(readMessages: () => void): Promise<void> {
    for (let waited = 0; waited < END_PATIENCE_MS; waited += END_POLL_MS) {
      readMessages();
      if (![...this.#running.values()].some(({ pid }) => isAlive(pid))) break;
      await pause(END_POLL_MS);
    }
    readMessages();
  }

  finish(): void {
    if (this.#timer) this.#save();
    for (const { pid, label } of this.#running.values()) {
      const fate = isAlive(pid) ? 'outlived the command' : 'was killed, crashed or was ended while busy';
      const message = `${label} ${fate}, so what it ran since its last save is reported as not run.`;
      this.#warn({ code: 'unsaved-end', message });
    }
  }

  #save(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    try {
      saveHits(this.#dataDir, this.#name, this.#union.toSnapshot());
    } catch (error) {
      const message = `The hits of Bun and Deno could not be saved. ${(error as Error).message}`;
      this.#warn({ code: error instanceof MincovError ? error.code : 'hits-lost', message });
    }
  }
}
