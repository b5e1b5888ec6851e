/** What mincov itself says. It all goes to standard error. */
import { formatWarning, type Warning } from '../errors.js';
import { eraseProgress } from './progress.js';

/** The code of each line that was shown. */
const shown = new Map<string, string>();

/** Shows a warning, unless the same one was shown before. */
export function warn(warning: Warning): void {
  const line = formatWarning(warning);
  if (shown.has(line)) return;
  shown.set(line, warning.code);
  eraseProgress();
  process.stderr.write(line);
}

export function hasWarnedOfFiles(): boolean {
  return [...shown.values()].some((code) => !/option|config|threshold/.test(code));
}

export function inform(message: string): void {
  process.stderr.write(`mincov: ${message}\n`);
}
