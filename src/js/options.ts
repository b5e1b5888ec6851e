/** What `instrument` takes. This file loads no parser, so a cache can compute its key cheaply. */
import { checkChoices, chooseWithDefaults, PROBE_CHOICES } from '../config/probe-choices.js';
import { planId } from '../data/hash.js';
import type { Exits, Measure, Placement, SourceMap } from '../data/plan.js';
import type { StoredPlan } from '../data/stored-plan.js';
import { MincovError } from '../errors.js';
import { subsetKey } from '../subset/subset.js';

export type SourceType = 'module' | 'commonjs' | 'script';
export type Language = 'js' | 'jsx' | 'ts' | 'tsx';
export type IgnoreNext = 'line' | 'node';

export interface InstrumentOptions {
  /** The path to report under: relative to the project root, with forward slashes. */
  path: string;
  /**
   * How the code will be loaded. `module` and `commonjs` keep their probes in file-level variables, and
   * each falls back to the other if the text parses only that way. The default is `module` for a text
   * with imports or exports, `commonjs` for `.cjs` and `.cts`, and otherwise `script`, which runs anywhere.
   */
  sourceType?: SourceType;
  /**
   * The default follows the extension of `path`; JavaScript may always hold JSX. Added code gets types only
   * if this says `ts` or `tsx`, or if the text has some.
   */
  language?: Language;
  exits?: Exits;
  measure?: Measure;
  placement?: Placement;
  /** Methods with these names are left out, as with nyc's `--ignore-class-method`. */
  ignoreClassMethods?: string[];
  /** What `v8 ignore next` and its kin leave out: the next `line` as in c8, or the next `node` as in Vitest 4. */
  ignoreNext?: IgnoreNext;
  /** Maps the text back to its sources. Ignore hints in its `sourcesContent` count too. */
  inputSourceMap?: SourceMap;
  /** `hashSource` of the file on disk, when the text is a compiled form of it. */
  sourceHash?: string;
  /** `subset` of the settings: only the items that it asks for get probes. */
  subset?: string;
  /** Keeps seven probes in each variable: the code is smaller, but slower. */
  compact?: boolean;
  /** Gives statements, on one line, to run when the file has registered. There, `g` is the global object. */
  onRegister?: (plan: StoredPlan) => string;
}

const CHOICES = {
  sourceType: ['module', 'commonjs', 'script'],
  language: ['js', 'jsx', 'ts', 'tsx'],
  ignoreNext: ['line', 'node'],
  ...PROBE_CHOICES,
} as const;

export function languageOf(path: string): Language {
  if (path.endsWith('.tsx')) return 'tsx';
  return /\.[cm]?ts$/.test(path) ? 'ts' : 'jsx';
}

/** For callers without types. */
export function checkOptions(source: unknown, options: InstrumentOptions | undefined): void {
  if (typeof source !== 'string' || typeof options?.path !== 'string') {
    throw new MincovError(
      'bad-option',
      'instrument takes a source text and options with a `path`, both strings.',
    );
  }
  checkChoices(options, CHOICES, options.path);
}

/** The id of the plan that `instrument` returns for the same arguments. */
export function scriptPlanId(source: string, options: InstrumentOptions): string {
  const { exits, measure, placement } = chooseWithDefaults(options);
  return planId(source, [
    options.path,
    options.sourceType,
    options.language,
    exits,
    measure,
    placement,
    options.ignoreClassMethods ?? [],
    options.ignoreNext ?? 'line',
    options.compact ?? false,
    options.inputSourceMap,
    options.sourceHash,
    ...subsetKey(options.subset),
  ]);
}

/** Whether the text came out of `instrument`, alone or in a bundle, and so must not go in again. */
export function isInstrumented(source: string): boolean {
  return source.includes('__mincov__') && /\.push\(\[\s*["'`][0-9a-f]{20}["'`]\s*,/.test(source);
}
