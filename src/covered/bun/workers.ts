/** Bun runs no preload in a worker unless the worker's options name it. */
import threads from 'node:worker_threads';
import type { Bell } from '../served/bell.js';
import type { Thread } from '../served/thread.js';
import { followWorkers, type StartWorker } from '../served/workers.js';

export const HANDOVER_KEY = 'mincov.handover';

/** A worker may have an environment of its own, so it learns of the mailbox in this way. */
export interface Handover {
  mailbox: string;
  bell: Bell;
}

export function followBunWorkers(thread: Thread, mailbox: string): void {
  const start: StartWorker = ([file, options], bell, construct) => {
    const { preload = [] } = (options ?? {}) as { preload?: string | string[] };
    threads.setEnvironmentData(HANDOVER_KEY, { mailbox, bell } satisfies Handover);
    return construct([file, { ...(options as object), preload: [import.meta.filename, preload].flat() }]);
  };
  followWorkers(globalThis, thread, start);
  followWorkers(threads, thread, start);
}
