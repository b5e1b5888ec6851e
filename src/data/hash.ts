import { createHash } from 'node:crypto';

/** Raise this with any change to what a front end emits: it keeps cached output and old hits apart. */
export const INSTRUMENTER_VERSION = 5;

const HASH_DIGITS = 20;

/** Names the plan for this content under these options, which must include the path. */
export function planId(content: string | Uint8Array, options: unknown): string {
  const header = JSON.stringify([INSTRUMENTER_VERSION, options]);
  return createHash('sha256').update(header).update(content).digest('hex').slice(0, HASH_DIGITS);
}

/** Identifies a source text. A byte-order mark or CRLF moves no location, so neither counts. */
export function hashSource(text: string): string {
  const plain = text.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  return createHash('sha256').update(plain).digest('hex').slice(0, HASH_DIGITS);
}
