import type { Progress } from '../data/read-hits.js';

const QUIET_TOTAL = 200;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\u001b[K';

let isShowing = false;

/** A counter on standard error for long jobs. Undefined unless that is a terminal. */
export function createProgress(): Progress | undefined {
  if (!process.stderr.isTTY) return undefined;
  let drawnAt = -Infinity;
  return (what, done, total) => {
    if (total < QUIET_TOTAL) return;
    if (done >= total) return eraseProgress();
    if (performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    process.stderr.write(`${ERASE_LINE}mincov: ${what}: ${done} of ${total}`);
    isShowing = true;
  };
}

export function eraseProgress(): void {
  if (isShowing) process.stderr.write(ERASE_LINE);
  isShowing = false;
}
