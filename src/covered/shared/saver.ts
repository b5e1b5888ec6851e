/** Writes this thread's hits to its own file, which each save replaces. */
import { threadId } from 'node:worker_threads';
import { saveHits } from '../../data/store.js';
import { isMincovError, type Warn } from '../../errors.js';
import { type Registration, takeSnapshot } from '../../runtime/registry.js';
import { now, setTimeout, withRealBuiltins } from './real-builtins.js';

/** Saves that the program's own actions cause may take this share of its time, after a first allowance. */
const TIME_SHARE = 0.02;
const ALLOWANCE_MS = 50;

export class Saver {
  /** Process ids repeat, in containers and in long runs. */
  readonly #name = `${process.pid}-${threadId}-${Math.random().toString(36).slice(2)}`;
  readonly #registry: Registration[];
  readonly #dataDir: string;
  readonly #warn: Warn;
  #saved = '{}';
  #spent = 0;
  #isOwed = false;

  constructor(registry: Registration[], dataDir: string, warn: Warn) {
    this.#registry = registry;
    this.#dataDir = dataDir;
    this.#warn = warn;
  }

  /** Never throws. */
  readonly save = (): void => {
    if (this.#registry.length === 0) return;
    try {
      withRealBuiltins(() => this.#saveIfChanged());
    } catch (error) {
      this.#warn({
        code: isMincovError(error) ? error.code : 'hits-lost',
        message: `A process could not save its hits. ${(error as Error).message}`,
      });
    }
  };

  /** For events that may come in floods: saves now if there is time to spare, and soon otherwise. */
  readonly saveSparingly = (): void => {
    const start = now();
    if (this.#spent <= ALLOWANCE_MS + start * TIME_SHARE) {
      this.save();
      this.#spent += now() - start;
    } else if (!this.#isOwed) {
      this.#isOwed = true;
      setTimeout(() => ((this.#isOwed = false), this.save()), 100).unref();
    }
  };

  #saveIfChanged(): void {
    const snapshot = takeSnapshot({ __mincov__: this.#registry });
    const hits = JSON.stringify(snapshot.hits);
    if (hits === this.#saved) return;
    saveHits(this.#dataDir, this.#name, snapshot);
    this.#saved = hits;
  }
}
