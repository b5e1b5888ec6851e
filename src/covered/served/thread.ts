/** One thread under Bun or Deno: it gets its code from mincov, and sends its hits there. */
import { type Registration, type RegistryHost, takeSnapshot } from '../../runtime/registry.js';
import { withRealBuiltins } from '../shared/real-builtins.js';
import { before } from '../shared/wrap.js';
import { type Bell, ring } from './bell.js';
import { hashText, type Line, type Load, splitCompiled, type Welcome } from './protocol.js';
import { every, threadName } from './waiting.js';

/** How long a worker gets to save before it is ended. */
const WORKER_PATIENCE_MS = 500;
/** Saves that the program's own actions cause may take this share of its time, after a first allowance. */
const TIME_SHARE = 0.02;
const ALLOWANCE_MS = 50;

const now = performance.now.bind(performance);

export interface Identity {
  pid: number;
  /** For messages, such as "A Bun worker". */
  label: string;
}

export type Source = Pick<Load, 'file' | 'deno' | 'sourceType'> & { text: string };

export class Thread {
  readonly line: Line;
  readonly welcome: Welcome;
  /** Runs as the first covered file starts to. */
  onBegin = (): void => {};
  /** Passes on what workers have sent through this thread. */
  readonly relays = new Set<() => void>();
  readonly #identity: Identity;
  readonly #registry = publishRegistry(() => this.#begin());
  readonly #workers = new Set<Bell>();
  readonly #sent = new Map<string, string>();
  #state: 'unused' | 'running' | 'ending' = 'unused';
  #spent = 0;

  constructor(line: Line, welcome: Welcome, identity: Identity) {
    this.line = line;
    this.welcome = welcome;
    this.#identity = identity;
    if (welcome.flushInterval > 0) every(welcome.flushInterval, this.save);
  }

  mayWant(file: string): boolean {
    return this.welcome.mayWantPackages || !/[\\/]node_modules[\\/]/.test(file);
  }

  /** Undefined if the text runs as it is. */
  cover({ text, ...source }: Source): string | undefined {
    const hash = hashText(source.deno?.isCompiled ? splitCompiled(text)[0] : text);
    let loaded = this.line.ask({ kind: 'load', ...source, hash });
    if (loaded?.needsText) loaded = this.line.ask({ kind: 'load', ...source, hash, text });
    if (!loaded) this.miss([source.file], 'mincov could not be reached in time');
    return loaded?.code;
  }

  miss(files: string[], cause: string): void {
    const candidates = files.filter((file) => this.mayWant(file));
    if (candidates.length > 0) this.line.tell({ kind: 'missed', files: candidates, cause });
  }

  readonly save = (): void => this.#send(false);

  /** For events that may come in floods. */
  readonly saveSparingly = (): void => this.#sparingly(this.save);

  /** Where the thread may be ended without notice, until `resume`. */
  readonly pause = (): void => this.#sparingly(() => this.#send(true));

  /** Unless this is called, mincov takes it that the thread has died with hits unsaved. */
  readonly saveLast = (): void => {
    this.#send(true);
    this.#endWorkers([...this.#workers]);
  };

  /** After `saveLast`, for a thread that lives on after all. */
  readonly resume = (): void => {
    if (this.#state === 'ending') this.#tell({}, false);
  };

  /** Returns the function to call before the worker is terminated. */
  adopt(bell: Bell): () => void {
    this.#workers.add(bell);
    return () => {
      this.#endWorkers([bell]);
      this.#workers.delete(bell);
    };
  }

  #sparingly(save: () => void): void {
    const start = now();
    if (this.#spent > ALLOWANCE_MS + start * TIME_SHARE) return;
    save();
    this.#spent += now() - start;
  }

  #endWorkers(bells: Bell[]): void {
    ring(bells, WORKER_PATIENCE_MS);
    for (const relay of this.relays) relay();
  }

  #begin(): void {
    const isFirst = this.#state === 'unused';
    if (this.#state !== 'running') this.#tell({}, false);
    if (isFirst) this.onBegin();
  }

  #send(isLast: boolean): void {
    const changed = withRealBuiltins(() =>
      Object.entries(takeSnapshot({ __mincov__: this.#registry }).hits),
    ).filter(([plan, bits]) => this.#sent.get(plan) !== bits);
    for (const [plan, bits] of changed) this.#sent.set(plan, bits);
    if (changed.length > 0 || (isLast && this.#state === 'running'))
      this.#tell(Object.fromEntries(changed), isLast);
  }

  #tell(hits: Record<string, string>, isLast: boolean): void {
    this.#state = isLast ? 'ending' : 'running';
    this.line.tell({ kind: 'hits', thread: threadName, ...this.#identity, hits, isLast });
  }
}

/** Hidden from checks for leaked globals. */
function publishRegistry(onRegistration: () => void): Registration[] {
  const value = (globalThis as RegistryHost).__mincov__ ?? [];
  before(value, 'push', onRegistration);
  Object.defineProperty(globalThis, '__mincov__', {
    value,
    enumerable: false,
    writable: true,
    configurable: true,
  });
  return value;
}
