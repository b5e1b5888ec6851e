/**
 * Instrumented code, kept for the next process. A file has one entry for each set of options, which its next
 * edit replaces. An entry holds the text that it was made from, since loading a hash function takes longer
 * than comparing. It counts only while its plan is in the data folder, as it was written.
 */
import { readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { hashSource, INSTRUMENTER_VERSION } from '../../data/hash.js';
import { planFile, saveStoredPlan, writeAtomically } from '../../data/store.js';
import { MincovError } from '../../errors.js';
import type { InstrumentedForStorage } from '../../js/instrument.js';
import { loadInstrumenter } from '../../js/load.js';
import type { InstrumentOptions } from '../../js/options.js';
import { shortHash } from './short-hash.js';

/** One text to instrument. */
export interface Job {
  source: string;
  /** The text on disk, if `source` was compiled from it. */
  original?: string;
  options: InstrumentOptions;
  dataDir: string;
  cache: boolean;
  /** Whether the code must end with its own source map. */
  withMap: boolean;
}

/** An entry is this line, the job's inputs, and the code. */
const HEADER = /^mincov-cache 2 (?<id>\w+) (?<stamp>\S+) (?<length>\d+)\n/;

export function cacheFolder(dataDir: string): string {
  return join(dataDir, 'cache');
}

/** Loads no parser. Undefined if the entry or its plan is missing, damaged or out of date. */
export function recallJob(job: Job): string | undefined {
  if (!job.cache) return undefined;
  try {
    const entry = readFileSync(entryFile(job), 'utf8');
    const header = HEADER.exec(entry);
    if (!header || header.groups!.stamp !== stampOf(planFile(job.dataDir, header.groups!.id)))
      return undefined;
    let at = header[0].length;
    for (const input of inputsOf(job)) if (entry.slice(at, (at += input.length)) !== input) return undefined;
    // A power cut can leave half a file, even after a rename.
    return entry.length - at === Number(header.groups!.length) ? entry.slice(at) : undefined;
  } catch {
    return undefined;
  }
}

export function runJob(job: Job): string {
  const { source, original, dataDir } = job;
  const options = original === undefined ? job.options : { ...job.options, sourceHash: hashSource(original) };
  const { code: bare, plan, sourceMap } = instrument(source, options);
  const code = job.withMap ? appendMap(bare, JSON.stringify(sourceMap())) : bare;
  saveStoredPlan(dataDir, plan);
  if (job.cache) {
    const header = `mincov-cache 2 ${plan.id} ${seal(planFile(dataDir, plan.id))} ${code.length}\n`;
    writeAtomically(entryFile(job), [header, ...inputsOf(job), code].join(''));
  }
  return code;
}

/** A hook is taken to have compiled TypeScript away, but it may have left the types for the next one. */
function instrument(source: string, options: InstrumentOptions): InstrumentedForStorage {
  const { instrumentForStorage } = loadInstrumenter();
  try {
    return instrumentForStorage(source, options);
  } catch (error) {
    if (!options.language || !(error instanceof MincovError) || error.code !== 'parse-error') throw error;
    return instrumentForStorage(source, { ...options, language: undefined });
  }
}

function entryFile({ options, dataDir, withMap, original }: Job): string {
  const kind = [{ ...options, inputSourceMap: undefined }, withMap, original === undefined];
  return join(cacheFolder(dataDir), `${shortHash(JSON.stringify(kind))}.code`);
}

function inputsOf({ source, original = '', options, withMap }: Job): string[] {
  const rest = [INSTRUMENTER_VERSION, options, withMap, source.length, original.length];
  return [JSON.stringify(rest), source, original];
}

/** Dates the plan back, so that any later write shows, and to an even second, which archives keep. */
function seal(plan: string): string {
  const seconds = 2 * Math.floor(statSync(plan).mtimeMs / 2000) - 2;
  try {
    utimesSync(plan, seconds, seconds);
  } catch {
    // Some mounted folders refuse, and the time of writing does nearly as well.
  }
  return stampOf(plan);
}

function stampOf(file: string): string {
  const { size, mtimeMs } = statSync(file);
  return `${size}@${mtimeMs}`;
}

/** Of several such comments, the last one counts. */
function appendMap(code: string, map: string): string {
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`;
}
