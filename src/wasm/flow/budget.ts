import { MincovError } from '../../errors.js';

const FREE_STEPS = 1_000_000;
const STEPS_PER_BYTE = 4;

/**
 * Handlers multiply the edges of the calls inside them, and debug ranges may overlap without end. Counting
 * such steps keeps the time and the memory for any input linear in its size.
 */
export class Budget {
  private readonly path: string;
  private left: number;

  constructor(path: string, bytes: number) {
    this.path = path;
    this.left = FREE_STEPS + STEPS_PER_BYTE * bytes;
  }

  /** For input beside the module, such as a file of debug information. */
  extend(bytes: number): void {
    this.left += STEPS_PER_BYTE * bytes;
  }

  spend(steps: number, what: 'exception handlers' | 'debug ranges' | 'debug entries'): void {
    this.left -= steps;
    if (this.left >= 0) return;
    const remedy = what === 'exception handlers' ? 'Try --measure functions.' : 'Build it again.';
    throw new MincovError('too-large', `${this.path} has too many ${what} for its size. ${remedy}`);
  }
}
