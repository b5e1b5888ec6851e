/** Runs a relay (covered/deno/helpers/relay.ts) for each `deno test` whose files may not open the mailbox. */
import { spawnSync } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Helper, isAlive, isDeno, plainEnvironment, startHelper } from './processes.js';

export class DenoRelays {
  readonly #mailbox: string;
  readonly #relays = new Map<number, Helper | undefined>();

  constructor(mailbox: string) {
    this.#mailbox = mailbox;
  }

  start(execPath: string, pid: number): void {
    if (this.#relays.has(pid) || !isDeno(execPath)) return;
    for (const [served, relay] of this.#relays) if (!isAlive(served)) relay?.kill();
    const storage = findStorage(execPath, pid, this.#mailbox);
    const options = { flags: ['--no-config'], args: [this.#mailbox, storage!, String(pid)] };
    const folders = [this.#mailbox, storage!];
    this.#relays.set(pid, storage ? startHelper(execPath, 'relay', { ...options, folders }) : undefined);
  }

  stop(): void {
    for (const relay of this.#relays.values()) relay?.kill();
  }
}

/** The folder in which that process keeps `localStorage`. */
function findStorage(execPath: string, pid: number, cwd: string): string | undefined {
  const env = { ...plainEnvironment(), ...cacheVariables(pid) };
  try {
    const { stdout } = spawnSync(execPath, ['info', '--json', '--no-config'], { cwd, env, encoding: 'utf8' });
    return JSON.parse(stdout).originStorage;
  } catch {
    return undefined;
  }
}

/** A script may have moved Deno's cache. Only Linux tells. */
function cacheVariables(pid: number): NodeJS.ProcessEnv {
  try {
    const pairs = readFileSync(`/proc/${Number(pid)}/environ`, 'utf8').split('\0');
    const valueOf = (name: string): string | undefined =>
      pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
    const [DENO_DIR, XDG_CACHE_HOME, HOME] = ['DENO_DIR', 'XDG_CACHE_HOME', 'HOME'].map(valueOf);
    const cwd = readlinkSync(`/proc/${Number(pid)}/cwd`);
    return { DENO_DIR: DENO_DIR && resolve(cwd, DENO_DIR), XDG_CACHE_HOME, HOME };
  } catch {
    return {};
  }
}
