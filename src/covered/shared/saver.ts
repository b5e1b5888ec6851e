/** Writes this thread's hits to its own file, which each save replaces. */
import { existsSync } from 'node:fs';
import { threadId } from 'node:worker_threads';
import type { Settings } from '../../config/settings.js';
import { isOutsideProject, toProjectPath } from '../../data/paths.js';
import { planFile, saveHits } from '../../data/store.js';
import { MincovError, type Warn } from '../../errors.js';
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
  readonly #isElsewhere: boolean;
  #saved = '{}';
  #spent = 0;
  #isOwed = false;

  constructor(registry: Registration[], { dataDir, root }: Settings, warn: Warn) {
    this.#isElsewhere = startedOutside(root);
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
        code: error instanceof MincovError ? error.code : 'hits-lost',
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
    // A test may run another project's instrumented build, whose hits and plans are that project's.
    const isOurs = ([id]: Registration): boolean => existsSync(planFile(this.#dataDir, id));
    const snapshot = takeSnapshot({
      __mincov__: this.#isElsewhere ? this.#registry.filter(isOurs) : this.#registry,
    });
    const hits = JSON.stringify(snapshot.hits);
    if (hits === this.#saved) return;
    saveHits(this.#dataDir, this.#name, snapshot);
    this.#saved = hits;
  }
}

/** Whether the script is not the project's own, and the working folder is neither in the project nor above it. */
function startedOutside(root: string): boolean {
  try {
    const folder = process.cwd();
    const script = toProjectPath(root, process.argv[1] ?? folder);
    if (folder === root || !(isOutsideProject(script) || script.includes('node_modules/'))) return false;
    return isOutsideProject(toProjectPath(root, folder)) && isOutsideProject(toProjectPath(folder, root));
  } catch {
    // The folder has been deleted.
    return false;
  }
}
