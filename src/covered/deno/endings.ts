/** Decides when an isolate under Deno saves its hits: at each way in which it can end. */
import { after } from '../served/after.js';
import type { Bell } from '../served/bell.js';
import type { Thread } from '../served/thread.js';
import { answerParent } from '../served/workers.js';
import { before, wrap } from '../shared/wrap.js';
import { Deno, isRunner } from './runtime.js';
import { catchSignals } from './signals.js';

export function keepHits(thread: Thread): void {
  onEnd(thread.saveLast);
  // A preload of the program may have added signal listeners, of which the watchdog would not know.
  if (!isRunner() && !thread.welcome.followsPreloads) catchSignals(thread);
}

export function keepWorkerHits(thread: Thread, bell: Bell): void {
  const end = answerParent(thread, bell);
  onEnd(end);
  before(globalThis, 'close', end);
  // A worker of Node's kind ends when it is idle, and tells only those who listen.
  process.on('exit', () => {});
}

function onEnd(end: () => void): void {
  afterListeners('unload', end);
  // Unless a listener takes the error, Deno ends with no `unload` event.
  for (const type of ['error', 'unhandledrejection']) {
    afterListeners(type, (event) => event.defaultPrevented || end());
  }
  // At a natural end this event follows `unload`.
  wrap(
    process,
    'emit',
    (emit) =>
      function (...args) {
        try {
          return emit.apply(this, args);
        } finally {
          if (args[0] === 'exit') end();
        }
      },
  );
  // From within an `unload` listener, this ends the process before the later ones run.
  before(Deno, 'exit', end);
  for (const name of ['reallyExit', 'abort']) before(process, name, end);
}

/** Keeps the listener behind all of the program's. */
function afterListeners(type: string, listener: (event: Event) => void): void {
  const { addEventListener, removeEventListener } = globalThis;
  const moveToEnd = (): void => {
    removeEventListener.call(globalThis, type, listener);
    addEventListener.call(globalThis, type, listener);
  };
  moveToEnd();
  after(globalThis, ['addEventListener'], (added) => added === type && moveToEnd());
}
