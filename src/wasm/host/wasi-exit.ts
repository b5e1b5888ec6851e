/** Unless it is told to `returnOnExit`, `node:wasi` ends the process from native code, with no `exit` event. */

const WASI_MODULES = ['wasi_snapshot_preview1', 'wasi_unstable'];

/** Gives the same imports, but for a `proc_exit` that calls `beforeExit` first. */
export function watchWasiExit(imports: unknown, beforeExit: () => void): unknown {
  return replacing(imports, WASI_MODULES, (wasi) =>
    replacing(wasi, ['proc_exit'], (exit) =>
      typeof exit === 'function' ? (status: number): unknown => (beforeExit(), exit(status)) : exit,
    ),
  );
}

/** The owner may be frozen or have getters, so it is neither changed nor read ahead of the engine. */
function replacing(owner: unknown, names: string[], replace: (value: unknown) => unknown): unknown {
  if (typeof owner !== 'object' || owner === null) return owner;
  const get = (_: object, name: string): unknown =>
    names.includes(name) ? replace(Reflect.get(owner, name)) : Reflect.get(owner, name);
  return new Proxy({}, { get });
}
