import { writeSync } from 'node:fs';
import { saveWarning } from '../../data/store.js';
import { formatWarning, type Warn, type Warning } from '../../errors.js';
import { withRealBuiltins } from './real-builtins.js';

/** Warnings wait for the report, since a test may check its child's standard error. */
export function createWarn(dataDir: string): Warn {
  const printed = new Set<string>();
  return (warning) =>
    withRealBuiltins(() => {
      try {
        saveWarning(dataDir, warning);
      } catch {
        if (!printed.has(warning.code)) print(warning);
        printed.add(warning.code);
      }
    });
}

function print(warning: Warning): void {
  try {
    writeSync(2, formatWarning(warning));
  } catch {
    // Standard error is closed too, and the program must go on.
  }
}
