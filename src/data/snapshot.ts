/** Between a snapshot and its bits. Files and requests pass the same checks. */
import { MincovError } from '../errors.js';
import type { Snapshot } from '../runtime/registry.js';
import { checkFormat, HITS_FORMAT, isRecord } from './formats.js';
import { isPlanId } from './store.js';

/** By plan id: a bit per probe. */
export type Hits = Map<string, Uint8Array>;

/** Throws a `MincovError` that starts with `place` for anything but a well-formed snapshot. */
export function decodeSnapshot(value: unknown, place: string): Hits {
  const { hits } = checkFormat<Snapshot>(value, HITS_FORMAT, place);
  if (!isRecord(hits)) throw new MincovError('bad-data', `${place} has no "hits" object.`);
  const decoded: Hits = new Map();
  for (const id of Object.keys(hits)) {
    if (!isPlanId(id)) throw new MincovError('bad-data', `${place} has a key in "hits" that is no plan id.`);
    const bits = typeof hits[id] === 'string' ? Buffer.from(hits[id], 'base64') : undefined;
    // The decoder skips what it does not know.
    if (!bits || bits.toString('base64') !== hits[id]) {
      throw new MincovError('bad-data', `${place} has hits for plan ${id} that are not base64.`);
    }
    decoded.set(id, bits);
  }
  return decoded;
}

export function encodeSnapshot(hits: Iterable<[id: string, bits: Uint8Array]>): Snapshot {
  const encoded = Array.from(hits, ([id, bits]) => [id, Buffer.from(bits).toString('base64')]);
  return { format: HITS_FORMAT, version: 1, hits: Object.fromEntries(encoded) };
}
