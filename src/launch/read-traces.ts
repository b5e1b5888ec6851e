/** mincov's side of the traces that threads leave when they cover nothing. */
import { rmSync } from 'node:fs';
import { type Trace, traceFolder } from '../covered/shared/traces.js';
import { listDataFiles } from '../data/data-folder.js';
import { readText } from '../data/text.js';

export function clearTraces(dataDir: string): void {
  try {
    rmSync(traceFolder(dataDir), { recursive: true, force: true });
  } catch {
    // Old traces can only blur a message.
  }
}

export function readTraces(dataDir: string): Trace[] {
  return [...listDataFiles(traceFolder(dataDir))].sort().flatMap((file) => {
    try {
      return JSON.parse(readText(file)) as Trace;
    } catch {
      return [];
    }
  });
}
