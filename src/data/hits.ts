/** The OR of any number of snapshots, in memory that grows only with the number of plans. */
import { MincovError } from '../errors.js';
import type { Inference } from '../graph/rules.js';
import type { Snapshot } from '../runtime/registry.js';
import type { Plan } from './plan.js';
import { decodeSnapshot, encodeSnapshot } from './snapshot.js';
import type { StoredPlan } from './stored-plan.js';

/** A plan, and a truthy value for each of its probes that fired. */
export interface PlanHits {
  plan: Plan;
  fired: ArrayLike<unknown>;
}

export interface StoredHits {
  plan: StoredPlan;
  fired: ArrayLike<unknown>;
}

export interface PackedHits {
  id: string;
  bits: Uint8Array;
  /** The first file that held them, for messages. */
  origin: string;
}

export class HitsUnion {
  /** By id and length, so that hits of the wrong length spoil no others. */
  readonly #entries = new Map<string, PackedHits>();

  /** Throws a `MincovError`, having added nothing, if the value is no snapshot. */
  add(value: unknown, origin: string): void {
    for (const [id, bits] of decodeSnapshot(value, origin)) this.addBits({ id, bits, origin });
  }

  addBits({ id, bits, origin }: PackedHits): void {
    const key = `${id}:${bits.length}`;
    const known = this.#entries.get(key)?.bits;
    // A small Buffer is a view of a shared pool, which keeping it would keep alive.
    if (!known) this.#entries.set(key, { id, bits: Uint8Array.from(bits), origin });
    else orInto(known, bits);
  }

  /** In an order that does not depend on the order of the files. */
  entries(): PackedHits[] {
    return [...this.#entries.keys()].sort().map((key) => this.#entries.get(key)!);
  }

  toSnapshot(): Snapshot {
    return encodeSnapshot(this.entries().map(({ id, bits }) => [id, bits]));
  }
}

/** Returns whether that set any bit. */
export function orInto(target: Uint8Array, source: Uint8Array): boolean {
  let fresh = 0;
  for (let at = 0; at < source.length; at++) {
    fresh |= source[at] & ~target[at];
    target[at] |= source[at];
  }
  return fresh !== 0;
}

export function packBits(fired: ArrayLike<unknown>): Uint8Array {
  const bits = new Uint8Array((fired.length + 7) >> 3);
  for (let probe = 0; probe < fired.length; probe++) if (fired[probe]) bits[probe >> 3] |= 1 << (probe & 7);
  return bits;
}

export function unpackBits({ id, bits, origin }: PackedHits, { probes }: Inference): Uint8Array {
  if (bits.length !== (probes + 7) >> 3) {
    throw new MincovError('bad-data', `${origin} holds hits that do not fit their plan, ${id}.`);
  }
  const fired = new Uint8Array(probes);
  for (let probe = 0; probe < probes; probe++) fired[probe] = (bits[probe >> 3] >> (probe & 7)) & 1;
  return fired;
}
