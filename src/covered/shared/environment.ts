/** The two environment variables that put a Node process under coverage. */
import { join } from 'node:path';
import { coverOtherRuntimes } from '../served/environment.js';

export type Environment = Record<string, string | undefined>;

export const PRELOAD_NAME = 'mincov-preload.cjs';
const ANY_PRELOAD = /--require "(?:[^"\\]|\\.)*mincov-preload\.cjs" ?/g;
const ONLY_PRELOAD = /^--require "(?:[^"\\]|\\.)*mincov-preload\.cjs"$/;

/** The path of a built file of `covered/`. Every bundle lies at this file's depth. */
export function ownFile(...path: string[]): string {
  return join(import.meta.dirname, '..', ...path);
}

export const PRELOAD_OPTION = `--require "${ownFile('node', PRELOAD_NAME).replace(/["\\]/g, '\\$&')}"`;

/** Puts a command under this run. It takes over from any run that measures mincov itself. */
export function startCoverage(given: Environment, settingsJson: string): Environment {
  const env = flatten(given);
  const name = spellingOf('NODE_OPTIONS', env);
  // First, so that the user's own preloads are covered too.
  const options = lacksOwnOptions(env)
    ? PRELOAD_OPTION
    : `${PRELOAD_OPTION} ${String(env[name]).replace(ANY_PRELOAD, '')}`;
  return coverOtherRuntimes({ ...env, [name]: options, MINCOV_SETTINGS: settingsJson });
}

/** Keeps a child in this run, whatever environment the program chose for it, unless it has another run. */
export function continueCoverage(env: Environment, settingsJson: string): Environment {
  const hasPreload = String(env.NODE_OPTIONS).includes(PRELOAD_NAME);
  if (!hasPreload || !env.MINCOV_SETTINGS) return startCoverage(env, env.MINCOV_SETTINGS || settingsJson);
  return coverOtherRuntimes(env) === env ? env : coverOtherRuntimes(flatten(env));
}

/** Whether `NODE_OPTIONS` would be unset without mincov. If it would be empty, a space follows the preload. */
export function lacksOwnOptions(env: Environment): boolean {
  const options = env[spellingOf('NODE_OPTIONS', env)];
  return options === undefined || ONLY_PRELOAD.test(options);
}

/** A child process also gets the variables that its `env` object inherits. */
export function flatten(env: Environment): Environment {
  const flat: Environment = {};
  for (const name in env) flat[name] = env[name];
  return flat;
}

/** Windows ignores the case of names, and would keep only one of two spellings. */
export function spellingOf(name: string, env: Environment): string {
  if (process.platform !== 'win32') return name;
  return Object.keys(env).find((key) => key.toUpperCase() === name) ?? name;
}
