/** The options that shape a plan in every front end: their values, their defaults and their check. */
import type { Exits, Measure, Placement } from '../data/plan.js';
import { MincovError } from '../errors.js';

export interface ProbeChoices {
  exits: Exits;
  measure: Measure;
  placement: Placement;
}

export const PROBE_CHOICES = {
  exits: ['anywhere', 'calls', 'explicit'],
  measure: ['all', 'statements', 'functions'],
  placement: ['minimum', 'every'],
} as const satisfies { [Name in keyof ProbeChoices]: readonly ProbeChoices[Name][] };

/** Whether native code gets its probes before the optimiser or after it. */
export const STAGES = ['source', 'optimized'] as const;
export type Stage = (typeof STAGES)[number];

export function chooseWithDefaults(given: Partial<ProbeChoices>): ProbeChoices {
  const { exits = 'anywhere', measure = 'all', placement = 'minimum' } = given;
  return { exits, measure, placement };
}

/** For callers without types: a misspelt value must not quietly select another model. */
export function checkChoices<Name extends string>(
  given: Partial<Record<NoInfer<Name>, string>>,
  choicesByName: Record<Name, readonly string[]>,
  path: string,
): void {
  for (const [name, choices] of Object.entries<readonly string[]>(choicesByName)) {
    const value = given[name as Name];
    if (value === undefined || choices.includes(value)) continue;
    throw new MincovError(
      'bad-option',
      `${path}: \`${name}\` is ${JSON.stringify(value)}. Use one of ${choices.join(', ')}.`,
    );
  }
}
