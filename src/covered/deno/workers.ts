/** Deno runs no preload in a worker. So a worker starts with a module of ours, which then imports its own. */
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import threads from 'node:worker_threads';
import type { Bell } from '../served/bell.js';
import type { Welcome } from '../served/protocol.js';
import type { Thread } from '../served/thread.js';
import { followWorkers, type StartWorker } from '../served/workers.js';
import { type Channel, serveWorker } from './parent-line.js';
import { isGranted } from './runtime.js';
import { HANDOVER_KEY, NODE_WORKER_START, WEB_WORKER_START } from './worker-start.js';

export interface Inheritance {
  bundle: string;
  mailbox?: string;
  welcome: Welcome;
}

export interface Handover extends Inheritance {
  /** The URL of the worker's own module. */
  entry: string;
  bell: Bell;
  channel: Channel;
}

interface Options {
  type?: string;
  eval?: boolean;
  deno?: { permissions?: unknown };
}

export function followDenoWorkers(thread: Thread, inheritance: Inheritance): void {
  const handOver = (entry: URL, bell: Bell): Handover => ({
    ...inheritance,
    entry: entry.href,
    bell,
    channel: serveWorker(thread),
  });

  const startWebWorker: StartWorker = (args, bell, construct) => {
    const [specifier, options] = args as [unknown, Options | undefined];
    const entry = URL.parse(String(specifier), globalThis.location?.href);
    if (!isReadableFile(entry) || options?.type !== 'module') return construct(args);
    if ((options.deno?.permissions ?? 'inherit') !== 'inherit') {
      thread.miss([fileURLToPath(entry)], 'it started a worker that has permissions of its own');
      return construct(args);
    }
    const worker = construct([WEB_WORKER_START, options]) as { postMessage(message: unknown): void };
    Reflect.apply(postMessage, worker, [handOver(entry, bell)]);
    return worker;
  };
  const { postMessage } = Reflect.get(globalThis, 'Worker').prototype;
  followWorkers(globalThis, thread, startWebWorker);

  const startNodeWorker: StartWorker = (args, bell, construct) => {
    const [file, options] = args as [unknown, Options | undefined];
    const entry = options?.eval ? null : nodeEntry(file);
    if (!isReadableFile(entry)) return construct(args);
    threads.setEnvironmentData(HANDOVER_KEY, handOver(entry, bell));
    return construct([new URL(NODE_WORKER_START), options]);
  };
  followWorkers(threads, thread, startNodeWorker);
}

function nodeEntry(file: unknown): URL | null {
  if (file instanceof URL) return file;
  return typeof file === 'string' && /^(\.{0,2}[\\/]|\w:)/.test(file) ? pathToFileURL(resolve(file)) : null;
}

/** Any other worker is left to fail, or to prompt, as it would have. */
function isReadableFile(url: URL | null): url is URL {
  return url?.protocol === 'file:' && isGranted({ name: 'read', path: fileURLToPath(url) });
}
