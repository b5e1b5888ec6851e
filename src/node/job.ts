/** One file's way from text to the code that runs, with its plan put in the data folder. */
import { readFileSync } from 'node:fs';
import { hasPlan, planFile, savePlan, writeAtomically } from '../data/store.js';
import { type InstrumentOptions, scriptPlanId } from '../js/options.js';
import { instrumentCached, readEntry } from './cache.js';

export interface Job {
  source: string;
  options: InstrumentOptions;
  dataDir: string;
  cacheDir?: string;
  /** Whether the code must end with its own source map. */
  withMap: boolean;
}

/** The quick way, for the program's own thread. Undefined unless the cache has all that is needed. */
export function recallJob({ source, options, dataDir, cacheDir, withMap }: Job): string | undefined {
  if (!cacheDir) return undefined;
  const id = scriptPlanId(source, options);
  const code = readEntry(cacheDir, id, 'code');
  const map = withMap ? readEntry(cacheDir, id, 'map') : '';
  if (code === undefined || map === undefined) return undefined;
  if (!hasPlan(dataDir, id)) {
    if (!hasPlan(cacheDir, id)) return undefined;
    writeAtomically(planFile(dataDir, id), readFileSync(planFile(cacheDir, id), 'utf8'));
  }
  return withMap ? appendMap(code, map) : code;
}

export function runJob({ source, options, dataDir, cacheDir, withMap }: Job): string {
  const script = instrumentCached(source, options, cacheDir);
  if (!hasPlan(dataDir, script.id)) savePlan(dataDir, script.plan());
  return withMap ? appendMap(script.code, JSON.stringify(script.sourceMap())) : script.code;
}

/** Of several such comments, the last one counts. */
function appendMap(code: string, map: string): string {
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`;
}
