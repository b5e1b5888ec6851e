/** Adds to environment variables, and keeps what the program has put there. */
import { REPLIES, REQUESTS } from './protocol.js';

export type Variables = Record<string, string | undefined>;

/** Moves the part to the front if it is there already. */
export function putFirst(part: string, value: string | undefined, separator: string): string {
  if (!value) return part;
  const others = `${separator}${value}${separator}`.replaceAll(separator + part + separator, separator);
  return part + others.slice(0, -1);
}

/** Deno lets a program use the inherited descriptors that this variable lists, whatever its permissions. */
export function withDescriptors(value: string | undefined): string {
  return putFirst(`${REQUESTS.descriptor},${REPLIES.descriptor}`, value, ',');
}

/**
 * Keeps a child of Bun or Deno in this run. `ours` are the variables of the `Welcome`. If the child also
 * inherits this process's environment, only what `env` overrides needs mending.
 */
export function keepInRun(env: Variables, ours: Variables, inherits = false): Variables {
  const kept: Variables = { ...env, DENO_EXTRA_STDIO_FDS: withDescriptors(env.DENO_EXTRA_STDIO_FDS) };
  const needs = (name: string): boolean => !inherits || name in env;
  for (const name of ['NODE_OPTIONS', 'BUN_OPTIONS']) {
    if (needs(name)) kept[name] = putFirst(ours[name]!, env[name], ' ');
  }
  if (needs('MINCOV_SETTINGS')) kept.MINCOV_SETTINGS ||= ours.MINCOV_SETTINGS;
  return kept;
}
