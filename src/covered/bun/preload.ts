/** Runs first in every thread under Bun. The build bundles it as `mincov-bun.cjs`. */
import { getEnvironmentData } from 'node:worker_threads';
import { openMailboxLine } from '../served/mailbox-line.js';
import type { MailboxSettings } from '../served/protocol.js';
import { Thread } from '../served/thread.js';
import { followChildren } from './children.js';
import { keepHits } from './endings.js';
import { hookLoading } from './load-plugin.js';
import { followBunWorkers, type Handover, HANDOVER_KEY } from './workers.js';

function preload(): void {
  hideOwnOptions();
  const handover = getEnvironmentData(HANDOVER_KEY) as Handover | undefined;
  const { mailbox }: MailboxSettings = handover ?? JSON.parse(process.env.MINCOV_SETTINGS || '{}');
  const line = mailbox ? openMailboxLine(mailbox) : undefined;
  const welcome = line?.ask({ kind: 'hello', pid: process.pid });
  if (!mailbox || !line || !welcome) return;

  const thread = new Thread(line, welcome, {
    pid: process.pid,
    label: handover ? 'A Bun worker' : 'A Bun process',
  });
  keepHits(thread, hookLoading(thread), handover?.bell);
  followChildren(thread);
  followBunWorkers(thread, mailbox);
}

/** `fork` passes these on, and a child in another folder must not get this folder's config. */
function hideOwnOptions(): void {
  const own = /^--(preload=.*mincov-bun\.cjs|config=.*mincov-bunfig-\w+\.toml)$/;
  process.execArgv = process.execArgv.filter((option) => !own.test(option));
}

// A run within a run may bring another copy of this file.
const MARK = Symbol.for('mincov.bun');
if (!(MARK in globalThis)) {
  Object.defineProperty(globalThis, MARK, {});
  preload();
}
