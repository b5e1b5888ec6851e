/** A Deno process that cannot reach the mailbox cannot say that it is there, so mincov keeps looking. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { DenoRelays } from './deno-relays.js';

const LOOK_EVERY_MS = 50;

/** Loads nothing more on a machine where Deno has stored nothing. Returns the function that stops it. */
export function relayForDeno(mailbox: string): () => Promise<void> {
  let storage: string | undefined;
  let relays: Promise<DenoRelays> | undefined;
  const timer = setInterval(() => {
    storage ??= resolve(denoFolder(), 'location_data');
    if (!existsSync(storage)) return;
    relays ??= import('./deno-relays.js').then(({ DenoRelays }) => new DenoRelays(mailbox));
    void relays.then((started) => started.search(storage!));
  }, LOOK_EVERY_MS);
  return async () => {
    clearInterval(timer);
    (await relays)?.stop();
  };
}

function denoFolder(): string {
  const { DENO_DIR, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  const caches = process.platform === 'win32' ? LOCALAPPDATA : XDG_CACHE_HOME;
  return (
    DENO_DIR ||
    join(caches || join(home(), process.platform === 'darwin' ? 'Library/Caches' : '.cache'), 'deno')
  );
}

/** A container's user may have none. */
function home(): string {
  try {
    return homedir();
  } catch {
    return '';
  }
}
