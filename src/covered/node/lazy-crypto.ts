/** Stands in for `node:crypto` in the preload's bundle: most processes hash nothing, and it is slow to load. */
import type { Hash } from 'node:crypto';

const { getBuiltinModule } = process;

export function createHash(algorithm: string): Hash {
  return getBuiltinModule('node:crypto').createHash(algorithm);
}
