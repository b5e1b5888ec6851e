/** What the Vitest and Jest integrations share. */
import { inspect } from 'node:util';
import { PROBE_CHOICES } from '../config/probe-choices.js';
import type { Exits, Measure } from '../data/plan.js';
import { isMincovError, MincovError, type Warning } from '../errors.js';
import type { InstrumentOptions } from '../js/options.js';

/** The options that users may give either runner. */
export interface RunnerOptions {
  /** Where a run may leave a function. The default, `anywhere`, is exact for every run. */
  exits?: Exits;
  /** Which items get an answer. The default is `all`. */
  measure?: Measure;
}

export type ProbeOptions = Pick<
  InstrumentOptions,
  'exits' | 'measure' | 'placement' | 'ignoreClassMethods' | 'subset'
>;

const CHOICES: Record<keyof RunnerOptions, readonly unknown[]> = {
  exits: PROBE_CHOICES.exits,
  measure: PROBE_CHOICES.measure,
};

/** `place` says where the user wrote the options, and `others` names those that the caller checks. */
export function checkRunnerOptions(options: unknown, place: string, others: string[] = []): void {
  const refuse = (problem: string) => new MincovError('bad-option', `${place}: ${problem}.`);
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw refuse(`expected an object, but got ${inspect(options)}`);
  }
  const names = [...others, ...Object.keys(CHOICES)];
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) throw refuse(`there is no option "${name}". Use ${names.join(', ')}`);
    const choices = CHOICES[name as keyof RunnerOptions];
    if (choices && value !== undefined && !choices.includes(value)) {
      throw refuse(`"${name}" cannot be ${inspect(value)}. Use one of ${choices.join(', ')}`);
    }
  }
}

export function probeOptions({
  exits,
  measure,
  placement,
  ignoreClassMethods,
  subset,
}: ProbeOptions): ProbeOptions {
  return { exits, measure, placement, ignoreClassMethods, subset };
}

/** A file that cannot be instrumented runs as it is. Any other error is a bug, and is thrown again. */
export function uncoveredWarning(error: unknown): Warning {
  if (!isMincovError(error)) throw error;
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
