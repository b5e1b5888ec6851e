/** Prints the uncovered lines with their source. */
import type { Context } from 'istanbul-lib-report';
import { inertInLog, printable } from '../plain-text.js';
import { findMisses, listMisses } from './find-misses.js';
import { type MissesOptions, writeLines } from './options.js';

export class UncoveredReport {
  constructor(private readonly options: MissesOptions) {}

  execute(context: Context): void {
    const { projectRoot, isOfChange, file = '-' } = this.options;
    const files = findMisses(context, projectRoot);
    const listing = files
      .filter(({ misses }) => misses.length > 0)
      .flatMap((missed) => [
        '',
        printable(missed.path),
        ...listMisses(missed, context).map((row) => `  ${row}`),
      ]);
    const lines =
      listing.length > 0
        ? ['', isOfChange ? 'Changed, and never run:' : 'Never run:', ...listing, '']
        : [isOfChange ? 'Everything in the change ran.' : 'Everything ran.'];
    writeLines(context, file, files.length > 0 ? lines.map(inertInLog) : []);
  }
}
