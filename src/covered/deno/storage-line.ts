/**
 * The line of an isolate that may not open the mailbox, and has not got its descriptors.
 * `localStorage` is the one store that Deno gives every program, so each message waits there for
 * mincov's relay (helpers/relay.ts). It is gone again before the program runs on.
 */
import type { Line } from '../served/protocol.js';
import { poll, threadName } from '../served/waiting.js';
import { Deno } from './runtime.js';
import { replyKey, requestKey } from './storage-keys.js';

const { parse, stringify } = JSON;

/** The relay takes a request at once, unless mincov has not found the store. */
const TAKING_PATIENCE_MS = 10_000;
const ANSWER_PATIENCE_MS = 60_000;

export function storageLine(): Line | undefined {
  let exchange: ((message: object) => string | undefined) | undefined;
  try {
    exchange = exchangeThroughStorage();
  } catch {
    return undefined;
  }
  const call = (message: object): never | undefined => {
    try {
      return parse(exchange!(message)!) as never;
    } catch {
      return (exchange = undefined);
    }
  };
  return { ask: call, tell: call };
}

function exchangeThroughStorage(): (message: object) => string | undefined {
  const storage = localStorage;
  // Tests spy on these.
  const [get, set, remove] = [
    storage.getItem.bind(storage),
    storage.setItem.bind(storage),
    storage.removeItem.bind(storage),
  ];
  const request = requestKey(Deno.pid, threadName);
  const reply = replyKey(request);
  return (message) => {
    set(request, stringify(message));
    try {
      const isTaken = poll(TAKING_PATIENCE_MS, () => get(request) === null || undefined);
      return isTaken && poll(ANSWER_PATIENCE_MS, () => get(reply) ?? undefined);
    } finally {
      remove(request);
      remove(reply);
    }
  };
}
