/** What the Vitest and Jest integrations share. */
import { inspect } from 'node:util';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { DEFAULT_EXTENSIONS } from '../config/default-files.js';
import { PROBE_CHOICES } from '../config/probe-choices.js';
import type { Exits, Measure } from '../data/plan.js';
import { count, listSome } from '../data/text.js';
import { formatWarning, MincovError, type Warning } from '../errors.js';
import type { InstrumentOptions } from '../js/options.js';

/** The options that users may give either runner. */
export interface RunnerOptions {
  /** Where a run may leave a function. The default, `anywhere`, is exact for every run. */
  exits?: Exits;
  /** Which items get an answer. The default is `all`. */
  measure?: Measure;
  /** A Git ref or a patch file: only that change is measured and reported. Empty means no change is singled out. */
  diff?: string;
}

export type ProbeOptions = Pick<
  InstrumentOptions,
  'exits' | 'measure' | 'placement' | 'ignoreClassMethods' | 'ignoreNext' | 'subset'
>;

export const NOTHING_TO_MEASURE = 'mincov: The change has no line to measure.';

const CHOICES: Record<string, readonly unknown[]> = {
  exits: PROBE_CHOICES.exits,
  measure: PROBE_CHOICES.measure,
};

/** A runner prints the stack of whatever is thrown, which would bury a message meant for the user. */
export function withoutStack(error: unknown): unknown {
  if (error instanceof MincovError) error.stack = formatWarning(error).trimEnd();
  return error;
}

/** `place` says where the user wrote the options, and `others` names those that the caller checks. */
export function checkRunnerOptions(options: unknown, place: string, others: string[] = []): void {
  const refuse = (problem: string) => withoutStack(new MincovError('bad-option', `${place}: ${problem}.`));
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw refuse(`expected an object, but got ${inspect(options)}`);
  }
  const names = [...others, ...Object.keys(CHOICES), 'diff'];
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) throw refuse(`there is no option "${name}". Use ${names.join(', ')}`);
    if (value === undefined) continue;
    const wrong = `"${name}" cannot be ${inspect(value)}`;
    if (CHOICES[name]?.includes(value) === false)
      throw refuse(`${wrong}. Use one of ${CHOICES[name].join(', ')}`);
    if (name === 'diff' && typeof value !== 'string') throw refuse(`${wrong}. Use a Git ref or a patch file`);
  }
}

export function probeOptions({
  exits,
  measure,
  placement,
  ignoreClassMethods,
  ignoreNext,
  subset,
}: ProbeOptions): ProbeOptions {
  return { exits, measure, placement, ignoreClassMethods, ignoreNext, subset };
}

/** A file that cannot be instrumented runs as it is. Any other error is a bug, and is thrown again. */
export function uncoveredWarning(error: unknown): Warning {
  if (!(error instanceof MincovError)) throw error;
  return { code: error.code, message: `${error.message}\nThe file runs without coverage.` };
}

export function ignoredThresholdsWarning(option: string): Warning {
  return {
    code: 'runner-thresholds',
    message:
      `${option} is not checked under the mincov command. Use --check-coverage, or configure the runner ` +
      'with mincov and start it directly.',
  };
}

/** Whether mincov can read the file without a compiler. */
export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file);
}

/** A runner's patterns also catch pictures, text and declarations, which nobody expects in a report. */
export function mayHoldItems(file: string): boolean {
  return DEFAULT_EXTENSIONS.some((extension) => file.endsWith(extension)) && !/\.d\.[cm]?ts$/.test(file);
}

export function hasItems(map: CoverageMap, file: string): boolean {
  const { s, f, b } = map.fileCoverageFor(file);
  return [s, f, b].some((counts) => Object.keys(counts).length > 0);
}

/** Why a runner's own thresholds fail while these files are missing from its report. */
export function describeUnmeasured(paths: string[]): string {
  const files = `${count(paths.length, 'file')} could not be measured (${listSome(paths.toSorted())})`;
  return `ERROR: The coverage thresholds cannot be met: ${files}. Correct or exclude them.`;
}
