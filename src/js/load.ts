/** Loads the instrumenter on first use, so that a run from a cache never loads the parser. */
import { createRequire } from 'node:module';
import type * as Instrumenter from './instrument.js';

let loaded: typeof Instrumenter | undefined;

export function loadInstrumenter(): typeof Instrumenter {
  return (loaded ??= createRequire(import.meta.filename)('#instrumenter'));
}
