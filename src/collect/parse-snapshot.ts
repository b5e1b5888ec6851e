import { checkFormat, HITS_FORMAT, isRecord, parseJson } from '../data/formats.js';
import { isPlanId } from '../data/store.js';
import { MincovError } from '../errors.js';
import type { Snapshot } from '../runtime/registry.js';

/** By plan id: a bit per probe. */
export type Hits = Map<string, Buffer>;

/** Throws a `MincovError` that starts with `place` for anything but a well-formed snapshot. */
export function parseSnapshot(text: string, place: string): Hits {
  const { hits } = checkFormat<Snapshot>(parseJson(text, place), HITS_FORMAT, place);
  if (!isRecord(hits)) throw new MincovError('bad-data', `${place} has no "hits" object.`);
  const parsed: Hits = new Map();
  for (const id of Object.keys(hits)) {
    if (!isPlanId(id)) throw new MincovError('bad-data', `${place} has a key in "hits" that is no plan id.`);
    const bytes = typeof hits[id] === 'string' ? Buffer.from(hits[id], 'base64') : undefined;
    // The decoder skips what it does not know.
    if (!bytes || bytes.toString('base64') !== hits[id]) {
      throw new MincovError('bad-data', `${place} has hits for plan ${id} that are not base64.`);
    }
    parsed.set(id, bytes);
  }
  return parsed;
}

export function formatSnapshot(hits: Hits): string {
  const encoded = Object.fromEntries(Array.from(hits, ([id, bytes]) => [id, bytes.toString('base64')]));
  return `${JSON.stringify({ format: HITS_FORMAT, version: 1, hits: encoded } satisfies Snapshot)}\n`;
}
