/**
 * Opens the mailbox through which Bun and Deno reach mincov (covered/served/protocol.ts). Until one of
 * them writes, that is two files, a watcher and two timers: the code that answers is not even loaded.
 */
import type { StdioOptions } from 'node:child_process';
import {
  closeSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  watch,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { type MailboxSettings, OPEN_MARK, REPLIES, REQUESTS } from '../../covered/served/protocol.js';
import { findProgram } from '../../covered/shared/launching/launch.js';
import { writeBunShim } from './bun-shim.js';
import { relayForDeno } from './deno-storage.js';
import type { Server } from './server.js';

export interface Mailbox {
  /** For the command. */
  settings: Settings & MailboxSettings;
  stdio: StdioOptions;
  /** Saves the hits that have come. */
  close(): Promise<void>;
}

export interface MailboxFiles {
  folder: string;
  requests: number;
  replies: number;
}

/** Watchers miss changes on some file systems, and a user may have none left. */
const [POLL_WITH_WATCHER_MS, POLL_ALONE_MS] = [50, 5];

export function openMailbox(given: Settings, command: string[]): Mailbox {
  const folder = makeFolder(given);
  const [requests, replies] = [REQUESTS, REPLIES].map(({ name }) => openSync(join(folder, name), 'a+'));
  writeSync(replies, OPEN_MARK);
  const settings = { ...given, mailbox: folder, bunShim: writeBunShim(folder, given.root) };

  let server: Promise<Server> | undefined;
  const serve = (): void => {
    if (!server && fstatSync(requests).size === 0) return;
    server ??= import('./server.js').then(
      ({ Server }) => new Server({ folder, requests, replies }, settings),
    );
    void server.then((started) => started.serve());
  };
  const stopWatching = onChange(join(folder, REQUESTS.name), serve);
  const stopRelaying = relayForDeno(folder);
  const readOnly = openSync(join(folder, REPLIES.name), 'r');
  return {
    settings,
    stdio: mayStartDeno(command, given.root) ? stdioWith(requests, readOnly) : 'inherit',
    async close() {
      serve();
      await (await server)?.finish();
      stopWatching();
      await stopRelaying();
      // That tells a process which has outlived the command to wait for no answer.
      if (process.platform !== 'win32') ftruncateSync(replies);
      for (const descriptor of [requests, replies, readOnly]) closeSync(descriptor);
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

/** Not in the project if it can be helped: tests delete folders there, and it may be a network drive. */
function makeFolder({ dataDir }: Settings): string {
  try {
    return mkdtempSync(join(tmpdir(), 'mincov-mailbox-'));
  } catch {
    return mkdtempSync(join(dataDir, 'mailbox-'));
  }
}

/** Returns the function that stops it. */
function onChange(file: string, action: () => void): () => void {
  let watcher: ReturnType<typeof watch> | undefined;
  try {
    watcher = watch(file, action).on('error', () => {});
  } catch {
    // The timer does it alone.
  }
  const timer = setInterval(action, watcher ? POLL_WITH_WATCHER_MS : POLL_ALONE_MS);
  return () => {
    watcher?.close();
    clearInterval(timer);
  };
}

/** Every process of the command inherits the descriptors and could notice them, and only Deno needs them. */
function mayStartDeno(command: string[], root: string): boolean {
  const signs = ['deno.json', 'deno.jsonc', 'node_modules/.bin/deno'];
  return (
    command.some((word) => /\bdeno\b/.test(word)) ||
    signs.some((name) => existsSync(join(root, name))) ||
    findProgram('deno', process.env.PATH, undefined) !== undefined
  );
}

function stdioWith(requests: number, replies: number): StdioOptions {
  if (process.platform === 'win32' || hasFewDescriptors()) return 'inherit';
  const stdio = Array.from({ length: REQUESTS.descriptor }, (_, index) => (index < 3 ? 'inherit' : 'ignore'));
  return [...stdio, requests, replies];
}

/** Under a low `ulimit -n`, the command could not start with ours. Deno then finds another way. */
function hasFewDescriptors(): boolean {
  try {
    const [, limit] = /^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))!;
    return Number(limit) < 2 * REPLIES.descriptor;
  } catch {
    return false;
  }
}
