/** The two environment variables that put a Node process under coverage. */
import { join } from 'node:path';

export type Environment = Record<string, string | undefined>;

const PRELOAD_NAME = 'mincov-preload.cjs';
const ANY_PRELOAD = /--require "(?:[^"\\]|\\.)*mincov-preload\.cjs" ?/g;

const preloadOption = `--require "${join(import.meta.dirname, '..', 'node', PRELOAD_NAME).replace(/["\\]/g, '\\$&')}"`;

/** Puts a command under this run. It takes over from any run that measures mincov itself. */
export function startCoverage(env: Environment, settingsJson: string): Environment {
  // Windows ignores the case of names, and would keep only one of two spellings.
  const isOptions = (name: string): boolean =>
    (process.platform === 'win32' ? name.toUpperCase() : name) === 'NODE_OPTIONS';
  const name = Object.keys(env).find(isOptions) ?? 'NODE_OPTIONS';
  const others = String(env[name] ?? '').replace(ANY_PRELOAD, '');
  // First, so that the user's own preloads are covered too.
  return { ...env, [name]: `${preloadOption} ${others}`.trimEnd(), MINCOV_SETTINGS: settingsJson };
}

/** Keeps a child in this run, whatever environment the program chose for it, unless it has another run. */
export function continueCoverage(env: Environment, settingsJson: string): Environment {
  const hasPreload = String(env.NODE_OPTIONS).includes(PRELOAD_NAME);
  return hasPreload && env.MINCOV_SETTINGS ? env : startCoverage(env, env.MINCOV_SETTINGS || settingsJson);
}
