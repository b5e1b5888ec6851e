/** Tests stub `fs`, clocks and globals, and often leave them so. Our work must neither use nor show in a stub. */
import fs from 'node:fs';
import path from 'node:path';

/** The members of an object, as they were before the program could replace them. */
interface Original {
  owner: object;
  names: string[];
  values: unknown[];
}

const { get, set } = Reflect;
const originals: Original[] = [];

/** From now on, `withRealBuiltins` puts back these members as they are now. */
export function remember(owner: object, names: string[]): void {
  if (originals.some((original) => original.owner === owner)) return;
  originals.push({ owner, names, values: names.map((name) => get(owner, name)) });
}

// Node's own functions call each other through these objects, so that all of their kind count.
remember(
  fs,
  Object.keys(fs).filter((name) => name.endsWith('Sync')),
);
remember(path, Object.keys(path));
remember(process, ['cwd', 'hrtime', 'nextTick']);
remember(
  globalThis,
  'Atomics Buffer Error JSON Map Object Promise Set String Uint8Array URL btoa'.split(' '),
);
remember(JSON, ['parse', 'stringify']);
remember(Atomics, ['wait']);

/** Runs synchronous work with the built-ins as they were before the program started. */
export function withRealBuiltins<T>(work: () => T): T {
  const stubs: [owner: object, name: string, stub: unknown][] = [];
  for (const { owner, names, values } of originals) {
    for (let at = 0; at < names.length; at++) {
      const current = get(owner, names[at]);
      if (current !== values[at] && set(owner, names[at], values[at]))
        stubs.push([owner, names[at], current]);
    }
  }
  try {
    return work();
  } finally {
    for (const stub of stubs) set(stub[0], stub[1], stub[2]);
  }
}

export const { setTimeout } = globalThis;
const { uptime } = process;

/** In milliseconds, on a clock that fake timers leave alone. */
export function now(): number {
  return uptime() * 1000;
}
