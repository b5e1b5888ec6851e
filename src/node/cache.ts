/**
 * Instrumented code, kept under the id of its plan, which is a hash of the text and the options. A cache
 * folder holds `<id>.code`, `<id>.map` once asked for, and the plans in the layout of a data folder, so
 * `loadPlan(folder, id)` reads one. A hit loads no parser.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Plan, SourceMap } from '../data/plan.js';
import { hasPlan, loadPlan, savePlan, writeAtomically } from '../data/store.js';
import { type InstrumentOptions, scriptPlanId } from '../js/options.js';

interface Instrumented {
  code: string;
  plan: Plan;
  sourceMap(): SourceMap;
}

export interface CachedScript {
  id: string;
  code: string;
  plan(): Plan;
  sourceMap(): SourceMap;
}

/** As `instrument`, and throws what it throws. Without a folder nothing is kept. */
export function instrumentCached(source: string, options: InstrumentOptions, folder?: string): CachedScript {
  const id = scriptPlanId(source, options);
  let made: Instrumented | undefined;
  const make = (): Instrumented => (made ??= instrument(source, options));
  if (!folder) return { id, code: make().code, plan: () => make().plan, sourceMap: () => make().sourceMap() };

  let code = hasPlan(folder, id) ? readEntry(folder, id, 'code') : undefined;
  if (code === undefined) {
    code = make().code;
    savePlan(folder, make().plan);
    writeEntry(folder, id, 'code', code);
  }
  const sourceMap = (): SourceMap => {
    const kept = readEntry(folder, id, 'map');
    if (kept !== undefined) return JSON.parse(kept);
    const map = make().sourceMap();
    writeEntry(folder, id, 'map', JSON.stringify(map));
    return map;
  };
  return { id, code, plan: () => made?.plan ?? loadPlan(folder, id) ?? make().plan, sourceMap };
}

function instrument(source: string, options: InstrumentOptions): Instrumented {
  return createRequire(import.meta.filename)('../js/instrument.js').instrument(source, options);
}

/** The length guards against running half a file, which a power cut can leave even after a rename. */
function headerFor(text: string): string {
  return `mincov-cache 1 ${text.length}\n`;
}

/** Undefined if the entry is missing, damaged or of another version. */
export function readEntry(folder: string, id: string, kind: 'code' | 'map'): string | undefined {
  let entry: string;
  try {
    entry = readFileSync(join(folder, `${id}.${kind}`), 'utf8');
  } catch {
    return undefined;
  }
  const text = entry.slice(entry.indexOf('\n') + 1);
  return entry.startsWith(headerFor(text)) ? text : undefined;
}

function writeEntry(folder: string, id: string, kind: 'code' | 'map', text: string): void {
  writeAtomically(join(folder, `${id}.${kind}`), headerFor(text) + text);
}
