import * as vitest from 'vitest/node';

// A path in a variable keeps Vite from resolving it where it no longer exists.
const BEFORE_4_1 = 'vitest/coverage';

export const BaseCoverageProvider: typeof vitest.BaseCoverageProvider =
  vitest.BaseCoverageProvider ?? (await import(/* @vite-ignore */ BEFORE_4_1)).BaseCoverageProvider;

export type BaseCoverageProvider = vitest.BaseCoverageProvider;
