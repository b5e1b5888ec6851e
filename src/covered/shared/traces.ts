/** What a thread that covered nothing leaves behind, so that an empty report can give the true cause. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../data/store.js';
import { withRealBuiltins } from './real-builtins.js';
import { shortHash } from './short-hash.js';

export interface Trace {
  /** The first few files outside `node_modules` that ran, but that the settings leave out. */
  passedOver?: string[];
  /** Whether a file ran that they do select. */
  hasWanted?: boolean;
  /** A test runner that evaluated files of the project by itself, with no probes. */
  runner?: string;
}

/** Traces last for one run. */
export function traceFolder(dataDir: string): string {
  return join(dataDir, 'cache', 'traces');
}

/** Never throws. */
export function leaveTrace(dataDir: string, trace: Trace): void {
  try {
    withRealBuiltins(() => {
      const json = JSON.stringify(trace.hasWanted ? { hasWanted: true } : trace);
      const file = join(traceFolder(dataDir), `${shortHash(json)}.json`);
      if (existsSync(dataDir) && !existsSync(file)) writeAtomically(file, json);
    });
  } catch {
    // The message is then less exact.
  }
}
