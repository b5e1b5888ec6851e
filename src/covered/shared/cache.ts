/**
 * Instrumented code, kept under the id of its plan, which is a hash of the text and the options. The
 * cache holds `<id>.code`, and `<id>.map` where the code needs one. An entry counts only while its plan
 * is in the data folder.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasPlan, saveStoredPlan, writeAtomically } from '../../data/store.js';
import { loadInstrumenter } from '../../js/load.js';
import { type InstrumentOptions, scriptPlanId } from '../../js/options.js';

/** One text to instrument. */
export interface Job {
  source: string;
  options: InstrumentOptions;
  dataDir: string;
  cache: boolean;
  /** Whether the code must end with its own source map. */
  withMap: boolean;
}

/** Loads no parser. Undefined unless the cache has all that is needed. */
export function recallJob({ source, options, dataDir, cache, withMap }: Job): string | undefined {
  if (!cache) return undefined;
  const id = scriptPlanId(source, options);
  if (!hasPlan(dataDir, id)) return undefined;
  const code = readEntry(dataDir, `${id}.code`);
  const map = withMap ? readEntry(dataDir, `${id}.map`) : '';
  return code === undefined || map === undefined ? undefined : appendMap(code, map);
}

export function runJob({ source, options, dataDir, cache, withMap }: Job): string {
  const { code, plan, sourceMap } = loadInstrumenter().instrumentForStorage(source, options);
  const map = withMap ? JSON.stringify(sourceMap()) : '';
  saveStoredPlan(dataDir, plan);
  if (cache) writeEntry(dataDir, `${plan.id}.code`, code);
  if (cache && map) writeEntry(dataDir, `${plan.id}.map`, map);
  return appendMap(code, map);
}

/** Of several such comments, the last one counts. */
function appendMap(code: string, map: string): string {
  if (!map) return code;
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`;
}

/** The length guards against running half a file, which a power cut can leave even after a rename. */
function headerFor(text: string): string {
  return `mincov-cache 1 ${text.length}\n`;
}

/** Undefined if the entry is missing, damaged or of another version. */
function readEntry(dataDir: string, name: string): string | undefined {
  let entry: string;
  try {
    entry = readFileSync(join(dataDir, 'cache', name), 'utf8');
  } catch {
    return undefined;
  }
  const text = entry.slice(entry.indexOf('\n') + 1);
  return entry.startsWith(headerFor(text)) ? text : undefined;
}

function writeEntry(dataDir: string, name: string, text: string): void {
  writeAtomically(join(dataDir, 'cache', name), headerFor(text) + text);
}
