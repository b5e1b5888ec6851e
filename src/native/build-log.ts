/** What the wrappers did during one command, so that it can say why nothing was measured. */
import { appendFileSync } from 'node:fs';
import { readTextIfPresent } from '../data/text.js';

export interface Compiled {
  source: string;
  isMeasured: boolean;
}

export function logCompiled(entry: Compiled): void {
  try {
    if (process.env.MINCOV_BUILD_LOG)
      appendFileSync(process.env.MINCOV_BUILD_LOG, `${JSON.stringify(entry)}\n`);
  } catch {
    // The command has ended, and its build goes on.
  }
}

export function readBuildLog(file: string): Compiled[] {
  return (readTextIfPresent(file)?.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));
}
