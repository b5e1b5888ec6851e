/** Decides where the flags are declared. */
import type { Analysis } from '../analyze.js';
import type { Site } from '../sites.js';
import { afterDirectives } from '../walk/blocks.js';
import { AFTER_PROBES, BEFORE_PROBES, type Edits } from './edits.js';
import { findWrapper } from './find-wrapper.js';
import type { Flags } from './flags.js';
import type { Declare } from './registration.js';

/** The flags that the file itself must declare, and an expression that gives them by their numbers. */
interface FileFlags {
  names: string[];
  values: string;
}

/** Below this share, listing the other flags twice would add too much text. */
const LEAST_WRAPPED_SHARE = 0.9;

/**
 * A store to the nearest scope is the cheapest, so the flags inside a bundle's wrapper are declared there.
 * Each run of the wrapper hands `register` a function that reads them. `sites` go by probe.
 */
export function scopeFlags(
  edits: Edits,
  { sourceType, program, walk }: Analysis,
  { flags, sites }: { flags: Flags; sites: Site[] },
  register: string,
  declare: Declare,
): FileFlags {
  const { names } = flags;
  // Vitest moves some calls in a module out of the functions around them.
  const body = sourceType === 'module' || names.length === 0 ? undefined : findWrapper(program, walk.source);
  // A compact flag may serve both sides, and is then declared on each.
  const isInside = new Uint8Array(names.length);
  const outside = new Set<number>();
  sites.forEach(({ start }, probe) => {
    if (body && start > body.start && start < body.end) isInside[flags.flagOf(probe)] = 1;
    else if (body) outside.add(flags.flagOf(probe));
  });
  const inside = names.filter((_, flag) => isInside[flag]);
  if (!body?.body.length || inside.length <= LEAST_WRAPPED_SHARE * names.length) {
    return { names, values: `[${names.join()}]` };
  }

  const read = `${register}r`;
  const values = names.map((name, flag) => (isInside[flag] ? name : 'void 0'));
  // `typeof` keeps the wrapper usable as text.
  const call = `typeof ${register}=="function"&&${register}(${read});`;
  edits.insertStatement(afterDirectives(body.body, body.start + 1), call, BEFORE_PROBES);
  edits.insertStatement(
    body.body.at(-1)!.end,
    `var ${declare(inside)};function ${read}(){return[${values.join()}]}`,
    AFTER_PROBES,
  );

  // The holes of an array would show whatever the program has put on its prototypes.
  return {
    names: [...outside].map((flag) => names[flag]),
    values: `{__proto__:null${[...outside].map((flag) => `,${flag}:${names[flag]}`).join('')}}`,
  };
}
