/** Finds the text that a source had when it was compiled. */
import { createHash } from 'node:crypto';
import { hashSource } from '../data/hash.js';
import type { PlannedFile } from '../data/plan.js';
import { decodeText } from '../data/text.js';
import { readIfFile, type Source } from './sources.js';

export interface SourceText {
  lines: string[];
  stored: Pick<PlannedFile, 'sourceHash' | 'text'>;
}

/** `lastLine` is the highest line that has an item. */
export function findText(source: Source, lastLine: number): SourceText | 'missing' | 'changed' {
  const { file, md5, embeddedText } = source;
  const bytes = readIfFile(file);
  if (bytes) {
    const text = decodeText(bytes);
    const sourceHash = hashSource(text);
    const lines = splitLines(text);
    const isSame = embeddedText ? hashSource(embeddedText) === sourceHash : !md5 || hasChecksum(bytes, md5);
    if (isSame && lastLine <= lines.length) return { lines, stored: { sourceHash } };
  }
  if (embeddedText) {
    const lines = splitLines(embeddedText);
    if (lastLine <= lines.length) return { lines, stored: { text: embeddedText } };
  }
  return bytes || embeddedText ? 'changed' : 'missing';
}

/** Compilers count columns in bytes, from 1, and reports in UTF-16 units. */
export function unitsBefore(line: string, column: number): number {
  const start = line.slice(0, Math.max(0, column - 1));
  return Buffer.byteLength(start) === start.length
    ? start.length
    : Buffer.from(start).toString('utf8', 0, column - 1).length;
}

function splitLines(text: string): string[] {
  return text.replace(/^\uFEFF/, '').split(/\r\n?|\n/);
}

/** A checkout on another system may have other line endings. */
function hasChecksum(bytes: Buffer, md5: string): boolean {
  const raw = bytes.toString('latin1');
  return [raw, raw.replaceAll('\r\n', '\n'), raw.replace(/\r?\n/g, '\r\n')].some(
    (spelling) => createHash('md5').update(spelling, 'latin1').digest('hex') === md5,
  );
}
