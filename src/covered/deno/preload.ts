/**
 * Runs first in every isolate under Deno, with the program's permissions, which may be none. Deno obeys
 * `NODE_OPTIONS` but lets that preload read no other file, so the build puts this bundle's text into it.
 */
import { fstatSync, writeSync } from 'node:fs';
import { formatWarning } from '../../errors.js';
import { inheritMailboxLine, openMailboxLine } from '../served/mailbox-line.js';
import { type Line, type MailboxSettings, REPLIES } from '../served/protocol.js';
import { Thread } from '../served/thread.js';
import { followChildren } from './children.js';
import { keepHits, keepWorkerHits } from './endings.js';
import { hookLoading } from './load-hooks.js';
import { parentLine } from './parent-line.js';
import { Deno, isGranted } from './runtime.js';
import { storageLine } from './storage-line.js';
import { followDenoWorkers, type Handover, type Inheritance } from './workers.js';

/** `bundle` is the text of this bundle, which workers need too. */
export function coverProcess(bundle: string): void {
  // A program that was compiled during a run must not go on looking for that run.
  if (Deno.build.standalone) return;
  const mailbox = findMailbox();
  // Where the mailbox can be reached but is closed, the run is over, and nobody would answer elsewhere.
  const isReachable = canOpen(mailbox) || hasDescriptors();
  const line = isReachable ? (permittedLine(mailbox) ?? inheritMailboxLine()) : storageLine();
  const deno = { execPath: Deno.execPath(), cwd: Deno.cwd() };
  const welcome = line?.ask({ kind: 'hello', pid: Deno.pid, deno });
  if (!line || !welcome) return isReachable ? undefined : sayUnreachable();

  const thread = new Thread(line, welcome, { pid: Deno.pid, label: 'A Deno process' });
  keepHits(thread);
  follow(thread, { bundle, mailbox, welcome });
}

/** Returns the function to call once the worker's own module has run. */
export function coverWorker({ bell, channel, entry, ...inheritance }: Handover): () => void {
  const line = permittedLine(inheritance.mailbox) ?? parentLine(channel);
  const thread = new Thread(line, inheritance.welcome, { pid: Deno.pid, label: 'A Deno worker' });
  keepWorkerHits(thread, bell);
  follow(thread, inheritance, entry);
  return thread.save;
}

function follow(thread: Thread, inheritance: Inheritance, workerEntry?: string): void {
  followChildren(thread);
  followDenoWorkers(thread, inheritance);
  hookLoading(thread, workerEntry);
}

function findMailbox(): string | undefined {
  if (!isGranted({ name: 'env', variable: 'MINCOV_SETTINGS' })) return undefined;
  return (JSON.parse(Deno.env.get('MINCOV_SETTINGS') || '{}') as MailboxSettings).mailbox;
}

function canOpen(path: string | undefined): path is string {
  return path !== undefined && isGranted({ name: 'read', path }) && isGranted({ name: 'write', path });
}

/** Deno gives them only to the first isolate of a process, which may be its type checker's. */
function hasDescriptors(): boolean {
  try {
    return fstatSync(REPLIES.descriptor).isFile();
  } catch {
    return false;
  }
}

function permittedLine(mailbox: string | undefined): Line | undefined {
  return canOpen(mailbox) ? openMailboxLine(mailbox) : undefined;
}

/** With no way to mincov, this cannot wait for the report. */
function sayUnreachable(): void {
  const message =
    'A Deno process runs without coverage, because it cannot reach mincov. ' +
    'If it has a DENO_DIR of its own, give mincov the same one.';
  writeSync(2, formatWarning({ code: 'deno-unreachable', message }));
}
