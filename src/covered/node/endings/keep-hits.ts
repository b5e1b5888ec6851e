/** Decides when a thread saves its hits: at each way in which it can end. */
import childProcess from 'node:child_process';
import { Duplex, Writable } from 'node:stream';
import { isMainThread, MessagePort, threadId, Worker } from 'node:worker_threads';
import type { Settings } from '../../../config/settings.js';
import type { Warn } from '../../../errors.js';
import type { Registration, RegistryHost } from '../../../runtime/registry.js';
import { answer, ask, attend, awaitAnswers, awaitDeath, DYING, isSet, leave, WATCHING } from './board.js';
import { SYNC_SPAWNERS } from '../../shared/children.js';
import type { Helper } from '../helper.js';
import { now, setTimeout, withRealBuiltins } from '../../shared/real-builtins.js';
import { Saver } from '../../shared/saver.js';
import { followSignals } from './signals.js';
import { before, wrap } from '../../shared/wrap.js';

/** How long a worker gets to save before it is ended. Only a busy one uses it up. */
const WORKER_PATIENCE_MS = 200;
/** If the watchdog has not started by then, it never will. */
const WATCHDOG_START_MS = 5000;

const { reallyExit } = process as unknown as { reallyExit(status: number): never };

interface Parts {
  helper: Helper;
  warn: Warn;
  /** Called once, after the last save. */
  onEnd(hasCovered: boolean): void;
}

export function keepHits(settings: Settings, { helper, warn, onEnd }: Parts): void {
  const registry = (globalThis as RegistryHost).__mincov__ ?? [];
  const saver = new Saver(registry, settings, warn);
  const saveAndAnswer = (): void => {
    saver.save();
    answer(threadId);
    if (isSet(DYING)) awaitDeath();
  };
  const finish = once(() => onEnd(registry.length > 0));
  const saveForGood = (): void => {
    saver.save();
    finish();
    leave(threadId);
    if (isMainThread) awaitAnswers(ask(), WORKER_PATIENCE_MS);
    if (isSet(DYING)) awaitDeath();
  };
  // A process that runs no covered code, such as npm, is spared the helper thread.
  const begin = once(() => {
    attend(threadId, saveAndAnswer);
    if (isMainThread) startWatching(helper, saver, warn);
    else saveBeforeSpeaking(saver.saveSparingly);
    saveAfterAnswering(saver.saveSparingly);
  });

  publish(registry, begin, { save: saveAndAnswer, exit: (status) => (saveForGood(), reallyExit(status)) });
  hookEvents(helper, begin, () => {
    saveForGood();
    void afterMicrotasks(saver.save);
  });
  for (const name of ['reallyExit', 'abort', 'execve']) before(process, name, saveForGood);
  // No thread can interrupt these to save.
  for (const name of SYNC_SPAWNERS) before(childProcess, name, saver.saveSparingly);
  before(Worker.prototype, 'terminate', function (this: Worker) {
    if (this.threadId < 0) return;
    awaitAnswers(ask(this.threadId), WORKER_PATIENCE_MS);
    leave(this.threadId);
  });
  if (isMainThread) followSignals(helper, saver.save);
}

/** What other threads call through the inspector. */
interface Controls {
  save(): void;
  exit(status: number): void;
}

/** Hidden from checks for leaked globals, and safe from tests that clear the globals they do not know. */
function publish(registry: Registration[], begin: () => void, { save, exit }: Controls): void {
  const { push } = Array.prototype;
  Object.defineProperties(registry, {
    push: { value: (entry: Registration) => (begin(), push.call(registry, entry)), writable: true },
    save: { value: save },
    exit: { value: exit },
  });
  Object.defineProperty(globalThis, '__mincov__', {
    value: registry,
    enumerable: false,
    writable: true,
    configurable: true,
  });
}

/** Unlike a listener, this cannot be removed, and comes after all of the program's own `exit` listeners. */
function hookEvents(helper: Helper, onWorker: () => void, onEnd: () => void): void {
  const isOwn = Object.hasOwn(process, 'emit');
  wrap(
    process,
    'emit',
    (original) =>
      function (...args) {
        const [event, subject] = args;
        if (event === 'worker') {
          if (subject === helper.worker) return false;
          onWorker();
        }
        // When a listener for uncaught errors throws, Node ends without an `exit` event.
        let isEnd = event === 'exit' || event === 'uncaughtException';
        try {
          // `node:domain` replaces the inherited method.
          const result = (isOwn ? original : Object.getPrototypeOf(process).emit).apply(this, args);
          isEnd = event === 'exit';
          return result;
        } finally {
          if (isEnd) onEnd();
        }
      },
  );
}

/** Waiting for the watchdog would double the start-up time, so until it is there we save often. */
function startWatching(helper: Helper, saver: Saver, warn: Warn): void {
  try {
    withRealBuiltins(() => helper.start());
  } catch (error) {
    const message = `A process could not start a thread (${(error as Error).message}), so a signal would lose its hits.`;
    return warn({ code: 'no-watchdog', message });
  }
  const deadline = now() + WATCHDOG_START_MS;
  const isUnwatched = (): boolean => !isSet(WATCHING) && now() < deadline;
  const poll = (): void => {
    if (!isUnwatched()) return;
    saver.saveSparingly();
    setTimeout(poll, 2).unref();
  };
  setTimeout(poll, 1).unref();
  saveBeforeSpeaking(() => isUnwatched() && saver.saveSparingly());
}

/** Whoever hears from a thread may end it at once, and will expect to see what led up to the message. */
function saveBeforeSpeaking(save: () => void): void {
  before(Writable.prototype, 'write', save);
  before(Duplex.prototype, 'write', save);
  if (isMainThread) before(process, '_send', save);
  else before(MessagePort.prototype, 'postMessage', save);
}

/** Test runners end a server with SIGKILL once they have its last answer. */
function saveAfterAnswering(save: () => void): void {
  let isDue = false;
  before(Duplex.prototype, 'write', function (this: { server?: unknown; session?: unknown }) {
    // An accepted socket has a server, and an HTTP/2 stream a session.
    if (isDue || !(this.server ?? this.session)) return;
    isDue = true;
    setTimeout(() => ((isDue = false), save()), 0).unref();
  });
}

/** Promise callbacks that an `exit` listener starts still run, and no event comes after them. */
async function afterMicrotasks(action: () => void): Promise<void> {
  for (let turn = 0; turn < 100; turn++) await (turn as unknown);
  action();
}

function once(action: () => void): () => void {
  let isDone = false;
  return () => {
    if (isDone) return;
    isDone = true;
    action();
  };
}
