/** A *flag* is the variable that a probe sets. */
import type { Analysis } from '../analyze.js';
import type { SourceType } from '../options.js';
import type { Site } from '../sites.js';
import { afterDirectives } from '../walk/blocks.js';
import { AFTER_PROBES, BEFORE_PROBES, type Edits } from './edits.js';
import { findWrapper } from './find-wrapper.js';

/** Both lists go by the probe's number. */
export interface Probes {
  flags: string[];
  sites: Site[];
}

/** The flags that the file itself must declare, and an expression that gives them by the probe's number. */
export interface FileFlags {
  names: string;
  values: string;
}

/**
 * Jest lets only names that start with `cov` into mock factories. The rest comes from the plan's id, so
 * that it clashes with nothing in this file, nor, for scripts, with the other scripts of a page.
 */
export function namePrefix(planId: string, sourceType: SourceType): string {
  const digits = Number.parseInt(planId.slice(0, 12), 16).toString(36);
  return `cov${digits.slice(sourceType === 'script' ? -8 : -4)}_`;
}

const DIGITS = [...'0123456789abcdefghijklmnopqrstuvwxyz'];

/** The prefix and each probe's number in base 36. `toString(36)` for each would be several times as slow. */
export function nameFlags(prefix: string, count: number): string[] {
  const flags: string[] = [];
  for (let high = 0; flags.length < count; high++) {
    const stem = high === 0 ? prefix : prefix + high.toString(DIGITS.length);
    for (let low = 0; low < DIGITS.length && flags.length < count; low++) flags.push(stem + DIGITS[low]);
  }
  return flags;
}

/** Below this share, listing the other probes twice would add too much text. */
const LEAST_WRAPPED_SHARE = 0.9;

/**
 * A store to the nearest scope is the cheapest, so the flags inside a bundle's wrapper are declared there.
 * Each run of the wrapper hands `register` a function that reads them.
 */
export function scopeFlags(
  edits: Edits,
  analysis: Analysis,
  { flags, sites }: Probes,
  register: string,
): FileFlags {
  // Vitest moves some calls in a module out of the functions around them.
  const body =
    analysis.sourceType === 'module' ? undefined : findWrapper(analysis.program, analysis.walk.source);
  const isInside = (probe: number): boolean =>
    sites[probe].start > body!.start && sites[probe].start < body!.end;
  const inside = body?.body.length ? flags.filter((_, probe) => isInside(probe)) : [];
  if (!body || inside.length <= LEAST_WRAPPED_SHARE * flags.length) {
    const names = flags.join();
    return { names, values: `[${names}]` };
  }

  const read = `${register}r`;
  const values = flags.map((flag, probe) => (isInside(probe) ? flag : 0));
  // `typeof` keeps the wrapper usable as text.
  const call = `typeof ${register}=="function"&&${register}(${read});`;
  edits.insertStatement(afterDirectives(body.body, body.start + 1), call, BEFORE_PROBES);
  edits.insertStatement(
    body.body.at(-1)!.end,
    `var ${inside.join()};function ${read}(){return[${values.join()}]}`,
    AFTER_PROBES,
  );

  const outside = [...flags.keys()].filter((probe) => !isInside(probe));
  const entries = outside.map((probe) => `,${probe}:${flags[probe]}`).join('');
  // The holes of an array would show whatever the program has put on its prototypes.
  return {
    names: outside.map((probe) => flags[probe]).join(),
    values: `{__proto__:null,length:${flags.length}${entries}}`,
  };
}
