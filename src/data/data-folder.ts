/** The data folder as a whole: listing it, preparing it for a run, and cleaning it. */
import { closeSync, opendirSync, openSync, readSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { MincovError, type Warn, type Warning } from '../errors.js';
import { cannotRead, cannotWrite, errorCode } from './file-errors.js';
import { checkFormat, HITS_FORMAT, ORIGIN_FORMAT, parseJson, WARNING_FORMAT } from './formats.js';
import { NATIVE_HITS_NAME } from './native-hits.js';
import { createDataFolder, DRAFT_NAME, writeAtomically } from './store.js';
import { readText } from './text.js';

/** One entry at a time, so that no list grows with the folder. A missing folder is an empty one. */
export function* listFolder(folder: string): Generator<{ path: string; isFolder: boolean }> {
  let directory;
  try {
    directory = opendirSync(folder);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return;
    throw cannotRead(folder, error);
  }
  try {
    for (let entry; (entry = directory.readSync());) {
      yield { path: join(folder, entry.name), isFolder: entry.isDirectory() };
    }
  } finally {
    directory.closeSync();
  }
}

export type Accepts = (file: string) => boolean;

/** Anything in `hits` is meant as data, but for unfinished and hidden files. Elsewhere the extension tells. */
export function* listDataFiles(folder: string, accepts?: Accepts): Generator<string> {
  const pattern =
    basename(folder) === 'hits' ? /^(?!\.|.*\.(draft|tmp)$)/ : /\.(json|jsonl|ndjson|log|hits)$/i;
  for (const { path, isFolder } of listFolder(folder)) {
    if (!isFolder && pattern.test(basename(path)) && (!accepts || accepts(path))) yield path;
  }
}

/** Runs `read`. If it meets bad data, that is named and the work goes on. */
export function skipIfBad<Result>(warn: Warn, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof MincovError)) throw error;
    warn({ code: error.code, message: `${error.message} It is left out.` });
    return undefined;
  }
}

/** Fails now, not after the tests have run, if nothing can be saved. */
export function prepareDataFolder(dataDir: string): void {
  for (const folder of ['hits', 'plans']) {
    const trial = join(dataDir, folder, `.${process.pid}-trial.draft`);
    try {
      createDataFolder(dataDir);
      writeAtomically(trial, 'trial');
    } catch (error) {
      throw cannotWrite(`to the data folder ${dataDir}`, (error as Error).cause);
    }
    rmSync(trial, { force: true });
  }
}

/** Removes mincov's own hits and warnings. Plans stay: builds made earlier still need them. */
export function cleanDataFolder(dataDir: string): void {
  const formats = { hits: HITS_FORMAT, warnings: WARNING_FORMAT, origins: ORIGIN_FORMAT };
  for (const [folder, format] of Object.entries(formats)) {
    // Deleting while listing can skip entries.
    const entries = Array.from(listFolder(join(dataDir, folder)));
    for (const { path, isFolder } of entries) {
      const isOursByName = DRAFT_NAME.test(path) || NATIVE_HITS_NAME.test(path);
      if (isFolder || !(isOursByName || (path.endsWith('.json') && opensAs(path, format)))) continue;
      try {
        rmSync(path, { force: true });
      } catch (error) {
        throw cannotWrite(path, error);
      }
    }
  }
}

function opensAs(file: string, format: string): boolean {
  const opening = `{"format":"${format}"`;
  try {
    return readOpening(file, opening.length).toString() === opening;
  } catch {
    return false;
  }
}

function readOpening(file: string, length: number): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

/** Passes on what the covered processes had to say. */
export function replayWarnings(dataDir: string, warn: Warn, accepts?: Accepts): void {
  const warnings = Array.from(listDataFiles(join(dataDir, 'warnings'), accepts)).flatMap((file) => {
    const read = (): Warning => checkFormat(parseJson(readText(file), file), WARNING_FORMAT, file);
    return skipIfBad(warn, read) ?? [];
  });
  warnings.sort((a, b) => (a.message < b.message ? -1 : 1));
  for (const { code, message } of warnings) warn({ code: String(code), message: String(message) });
}
