/** Tests stub `fs`, clocks and globals, and often leave them so. Our work must neither use nor show in a stub. */
import crypto from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

type Member = [owner: object, name: string, value: unknown];

const USED: [owner: object, names: string][] = [
  [fs, 'existsSync mkdirSync readFileSync renameSync rmSync writeFileSync writeSync openSync closeSync'],
  [path, 'dirname extname isAbsolute join relative resolve sep toNamespacedPath'],
  [crypto, 'createHash'],
  [process, 'cwd hrtime nextTick'],
  [globalThis, 'Atomics Buffer Error JSON Map Object Promise Set String Uint8Array URL btoa'],
  [JSON, 'parse stringify'],
  [Atomics, 'wait'],
];

const real: Member[] = USED.flatMap(([owner, names]) =>
  names.split(' ').map((name): Member => [owner, name, Reflect.get(owner, name)]),
);
const { get, set } = Reflect;

/** Runs synchronous work with the built-ins as they were before the program started. */
export function withRealBuiltins<T>(work: () => T): T {
  const stubs: Member[] = [];
  for (const [owner, name, value] of real) {
    const current = get(owner, name);
    if (current !== value && set(owner, name, value)) stubs.push([owner, name, current]);
  }
  try {
    return work();
  } finally {
    for (const [owner, name, stub] of stubs) set(owner, name, stub);
  }
}

export const { setTimeout } = globalThis;
const { uptime } = process;

/** In milliseconds, on a clock that fake timers leave alone. */
export function now(): number {
  return uptime() * 1000;
}
