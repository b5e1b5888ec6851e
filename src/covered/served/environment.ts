/** What a Node process adds to a child's environment, in case the child is Bun or Deno, or starts one. */
import { delimiter, join } from 'node:path';
import { putFirst, type Variables, withDescriptors } from './variables.js';
import type { MailboxSettings } from './protocol.js';

/** Bun takes quotes only around a whole option. */
const BUN_OPTION = `"--preload=${bunPreload().replaceAll('\\', '/')}"`;

export function bunPreload(): string {
  return join(import.meta.dirname, '..', 'bun', 'mincov-bun.cjs');
}

/** Returns the same object if it lacks nothing. Deno needs no option: it obeys `NODE_OPTIONS`. */
export function coverOtherRuntimes(env: Variables): Variables {
  const settingsJson = String(env.MINCOV_SETTINGS);
  if (!settingsJson.includes('"mailbox":')) return env;
  const wanted: Variables = {
    BUN_OPTIONS: putFirst(BUN_OPTION, env.BUN_OPTIONS, ' '),
    DENO_EXTRA_STDIO_FDS: withDescriptors(env.DENO_EXTRA_STDIO_FDS),
  };
  if (env.PATH && settingsJson.includes('"bunShim":')) {
    const { bunShim }: MailboxSettings = JSON.parse(settingsJson);
    wanted.PATH = putFirst(bunShim!, env.PATH, delimiter);
  }
  return Object.keys(wanted).every((name) => wanted[name] === env[name]) ? env : { ...env, ...wanted };
}
