/**
 * Unless it is told to `returnOnExit`, `node:wasi` ends the process with C's `exit`. There is no `exit` event, and
 * a V8 thread that is compiling then may crash. Reading the probes can set one compiling, so the process is ended
 * with `reallyExit` instead, which waits for those threads and runs no listener either.
 */
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { before, wrap } from './wrap.js';

const WASI_MODULES = ['wasi_snapshot_preview1', 'wasi_unstable'];

const { reallyExit, moduleLoadList } = process as unknown as {
  reallyExit(status: number): never;
  moduleLoadList: string[];
};
const abruptExits = new WeakSet<object>();
let isFollowing = false;

/** Gives the same imports, but for a `proc_exit` that calls `beforeExit` first. */
export function watchWasiExit(imports: unknown, beforeExit: () => void): unknown {
  followNodesWasi();
  return replacing(imports, WASI_MODULES, (wasi) =>
    replacing(wasi, ['proc_exit'], (exit) => {
      if (typeof exit !== 'function') return exit;
      return (status: number): unknown => {
        beforeExit();
        return abruptExits.has(exit) ? reallyExit(status) : exit(status);
      };
    }),
  );
}

/** Loading `node:wasi` prints a warning, so that is left to the program. In a worker `reallyExit` ends only the worker. */
function followNodesWasi(): void {
  if (isFollowing || !isMainThread || !moduleLoadList.includes('NativeModule wasi')) return;
  isFollowing = true;
  const { WASI } = createRequire(import.meta.filename)('node:wasi');
  for (const name of ['start', 'initialize', 'finalizeBindings']) {
    before(WASI.prototype, name, function () {
      const exit = this.wasiImport?.proc_exit;
      if (exit?.name !== 'bound proc_exit') return;
      abruptExits.add(exit);
      // For a program whose own `proc_exit` calls Node's.
      wrap(this.wasiImport, 'proc_exit', () => (status) => reallyExit(status));
    });
  }
}

/** The owner may be frozen or have getters, so it is neither changed nor read ahead of the engine. */
function replacing(owner: unknown, names: string[], replace: (value: unknown) => unknown): unknown {
  if (typeof owner !== 'object' || owner === null) return owner;
  const get = (_: object, name: string): unknown =>
    names.includes(name) ? replace(Reflect.get(owner, name)) : Reflect.get(owner, name);
  return new Proxy({}, { get });
}
