/** Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark. */
import { readFileSync } from 'node:fs';
import { cannotRead } from './file-errors.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Without a mark, UTF-16 shows by the zero half of a first character in ASCII. */
export function detectEncoding([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** The text without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

/** Throws a `MincovError` if the file cannot be read. */
export function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw cannotRead(file, error);
  }
}

export function readText(file: string): string {
  return decodeText(readBytes(file));
}

export function readTextIfPresent(file: string): string | undefined {
  try {
    return decodeText(readFileSync(file));
  } catch {
    return undefined;
  }
}

/** "1 file", "12,000 files". */
export function count(number: number, noun: string): string {
  return `${String(number).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${number === 1 ? '' : 's'}`;
}

/** "a, b, c, d, e, …" */
export function listSome(names: string[]): string {
  return names.slice(0, 5).join(', ') + (names.length > 5 ? ', …' : '');
}
