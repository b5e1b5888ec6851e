/** What mincov itself says. It all goes to standard error. */
import { formatWarning, type Warning } from '../errors.js';

const shown = new Set<string>();

/** Shows a warning, unless the same one was shown before. */
export function warn(warning: Warning): void {
  const line = formatWarning(warning);
  if (!shown.has(line)) process.stderr.write(line);
  shown.add(line);
}

export function inform(message: string): void {
  process.stderr.write(`mincov: ${message}\n`);
}
