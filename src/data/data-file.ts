/** Reads a file of coverage data: a snapshot, a list or a log of them, native hits, or Istanbul JSON. */
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { MincovError, type Warn } from '../errors.js';
import { skipIfBad } from './data-folder.js';
import { cannotRead } from './file-errors.js';
import { HITS_FORMAT, isRecord, parseJson } from './formats.js';
import {
  NATIVE_HITS_NAME,
  type NativeHits,
  opensAsNativeHits,
  parseNativeHits,
  unfinishedWarning,
} from './native-hits.js';
import { encodeSnapshot } from './snapshot.js';
import { decodeText, detectEncoding } from './text.js';

export interface DataSink {
  snapshot(value: unknown, place: string): void;
  istanbul(coverage: Record<string, unknown>, place: string): void;
  /** Native hits arrive as a snapshot too. This tells where their plans may be. */
  native?(hits: NativeHits): void;
}

const CHUNK = 1 << 20;

/** The longest string that V8 makes is about twice this. Logs are streamed, and have no limit. */
const MAX_JSON_BYTES = 256 << 20;

/** An object that holds exactly one flat object, as a snapshot does, in any order of keys. */
const SNAPSHOT_SHAPE = /\{[^{}]*\{[^{}]*\}[^{}]*\}/g;

/** Throws a `MincovError` if the file holds no data. A bad line among good ones is only warned of. */
export function readDataFile(file: string, sink: DataSink, warn: Warn): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const stats = fstatSync(descriptor);
    if (NATIVE_HITS_NAME.test(file) || (stats.isFile() && opensAsNativeHits(readOpening(descriptor))))
      return readNative(readFileSync(descriptor), file, sink, warn);
    const limit = /\.json$/i.test(file) ? MAX_JSON_BYTES : 16 * CHUNK;
    if (stats.size <= limit) return readWhole(decodeText(readFileSync(descriptor)), file, sink, warn);
    if (!readLog(streamLines(descriptor), file, sink, warn)) {
      const message = `${file} holds no snapshot, and is over the ${limit >> 20} MB that are read as one JSON value.`;
      throw new MincovError('foreign-data', message);
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? cannotRead(file, error) : error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readOpening(descriptor: number): Buffer {
  const opening = Buffer.alloc(16);
  readSync(descriptor, opening, { position: 0 });
  return opening;
}

function readNative(bytes: Buffer, file: string, sink: DataSink, warn: Warn): void {
  const hits = parseNativeHits(bytes, file);
  if (hits.unfinished > 0) warn(unfinishedWarning(hits.program));
  sink.native?.(hits);
  // One unit at a time: a source that is linked twice has one plan and two sets of bytes.
  for (const { id, bits } of hits.units) sink.snapshot(encodeSnapshot([[id, bits]]), file);
}

function readWhole(text: string, file: string, sink: DataSink, warn: Warn): void {
  const value = tryJson(text);
  if (isRecord(value) && value.format === HITS_FORMAT) return sink.snapshot(value, file);
  if (isRecord(value) && looksLikeIstanbul(value)) return sink.istanbul(value, file);
  const lines = value === undefined ? text.trimEnd().split(/\r\n?|\n/) : [JSON.stringify(value)];
  if (lines.some((line) => findSnapshots(line).length > 0) && readLog(lines, file, sink, warn)) return;
  if (text.includes(HITS_FORMAT) || /^\s*(\{|$)/.test(text)) parseJson(text, file);
  const isV8 = isRecord(value) && Array.isArray(value.result);
  const hint = isV8 ? " It is V8's raw coverage: convert it with `c8 report --reporter json`." : '';
  throw new MincovError('foreign-data', `${file} holds neither mincov's hits nor Istanbul JSON.${hint}`);
}

function looksLikeIstanbul(value: Record<string, unknown>): boolean {
  const [first] = Object.values(value);
  return (
    first === undefined || (isRecord(first) && isRecord(((first.data ?? first) as typeof first).statementMap))
  );
}

/** Returns whether any line held a snapshot. */
function readLog(lines: Iterable<string>, file: string, sink: DataSink, warn: Warn): boolean {
  let [number, found] = [0, false];
  for (const line of lines) {
    number++;
    if (!line.includes(HITS_FORMAT) || !line.includes('{')) continue;
    const place = `${file}:${number}`;
    const snapshots = findSnapshots(line);
    if (snapshots.length === 0) warn({ code: 'bad-data', message: `${place} is cut short. It is left out.` });
    for (const snapshot of snapshots) skipIfBad(warn, () => sink.snapshot(snapshot, place));
    found ||= snapshots.length > 0;
  }
  return found;
}

/** A transport may put text around a snapshot, nest it, or quote it as JSON or CSV does. */
function findSnapshots(line: string): unknown[] {
  return (line.match(SNAPSHOT_SHAPE) ?? []).flatMap((candidate) => {
    if (!candidate.includes(HITS_FORMAT)) return [];
    const unescaped = candidate.replaceAll('\\', '');
    const value = tryJson(candidate) ?? tryJson(unescaped) ?? tryJson(unescaped.replaceAll('""', '"'));
    return isRecord(value) && value.format === HITS_FORMAT ? [value] : [];
  });
}

function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function* streamLines(descriptor: number): Generator<string> {
  const chunk = Buffer.alloc(CHUNK);
  let decoder: TextDecoder | undefined;
  let rest = '';
  for (let size; (size = readSync(descriptor, chunk)) > 0;) {
    decoder ??= new TextDecoder(detectEncoding(chunk));
    const lines = decoder.decode(chunk.subarray(0, size), { stream: true }).split('\n');
    lines[0] = rest.length < MAX_JSON_BYTES ? rest + lines[0] : lines[0];
    rest = lines.pop()!;
    yield* lines;
  }
  yield rest;
}
