/**
 * Unless it is told to `returnOnExit`, `node:wasi` ends the process with C's `exit`. There is no `exit` event, and
 * a V8 thread that is compiling then may crash. Reading the probes can set one compiling, so the process is ended
 * with `reallyExit` instead, which waits for those threads and runs no listener either.
 */
import { createRequire } from 'node:module';
import { isMainThread, threadId } from 'node:worker_threads';
import { before, type Method } from '../shared/wrap.js';
import { awaitDeath, leave } from './endings/board.js';
import { interruptMainThread } from './endings/interrupt.js';

const WASI_MODULES = ['wasi_snapshot_preview1', 'wasi_unstable'];
const NATIVE_EXIT = 'function proc_exit() { [native code] }';

const { reallyExit, moduleLoadList } = process as unknown as {
  reallyExit(status: number): never;
  moduleLoadList: string[];
};
type WasiImport = Record<string, Method>;

/** Node's own exits, each with the one that stands in for it. */
const orderlyExits = new WeakMap<Method, Method>();
let isFollowing = false;

/** Gives the same imports, but for a `proc_exit` that calls `beforeExit` first. */
export function watchWasiExit(imports: unknown, beforeExit: () => void): unknown {
  followStarts();
  return replacing(imports, WASI_MODULES, (wasi) => {
    makeExitOrderly(wasi as WasiImport);
    return replacing(wasi, ['proc_exit'], (exit) => {
      if (typeof exit !== 'function') return exit;
      return (status: number): unknown => (beforeExit(), (orderlyExits.get(exit as Method) ?? exit)(status));
    });
  });
}

/** Finds imports that the program copied or wrapped. Loading `node:wasi` prints a warning, so that is left to it. */
function followStarts(): void {
  if (isFollowing || !moduleLoadList.includes('NativeModule wasi')) return;
  isFollowing = true;
  const { WASI } = createRequire(import.meta.filename)('node:wasi');
  for (const name of ['start', 'initialize', 'finalizeBindings']) {
    before(WASI.prototype, name, function () {
      makeExitOrderly(this?.wasiImport);
    });
  }
}

function makeExitOrderly(wasi: WasiImport | undefined): void {
  if (!wasi) return;
  const native: WasiImport | null = Object.getPrototypeOf(wasi);
  const inherited = native && Object.getOwnPropertyDescriptor(native, 'proc_exit')?.value;
  if (String(inherited) !== NATIVE_EXIT || wasi.proc_exit?.name !== 'bound proc_exit') return;
  const orderly: Method = (status) => {
    // Before `start` this throws, as Node's exit does.
    native!.sched_yield!.call(wasi);
    if (isMainThread) reallyExit(status);
    haveMainThreadExit(status);
    inherited.call(wasi, status);
  };
  orderlyExits.set(wasi.proc_exit, orderly);
  Reflect.set(wasi, 'proc_exit', orderly);
}

/** In a worker, `reallyExit` would end only the worker. This returns if the main thread cannot be reached. */
function haveMainThreadExit(status: number): void {
  leave(threadId);
  if (interruptMainThread(`__mincov__.exit(${status | 0})`)) awaitDeath();
}

/** The owner may be frozen or have getters, so it is neither changed nor read ahead of the engine. */
function replacing(owner: unknown, names: string[], replace: (value: unknown) => unknown): unknown {
  if (typeof owner !== 'object' || owner === null) return owner;
  const get = (_: object, name: string): unknown =>
    names.includes(name) ? replace(Reflect.get(owner, name)) : Reflect.get(owner, name);
  return new Proxy({}, { get });
}
