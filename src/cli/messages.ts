/** What mincov itself says. It all goes to standard error. */
import { formatWarning, type Warning } from '../errors.js';
import { eraseProgress } from './progress.js';

const shown = new Set<string>();

/** Shows a warning, unless the same one was shown before. */
export function warn(warning: Warning): void {
  const line = formatWarning(warning);
  if (shown.has(line)) return;
  shown.add(line);
  eraseProgress();
  process.stderr.write(line);
}

export function inform(message: string): void {
  process.stderr.write(`mincov: ${message}\n`);
}
