/** Decides when an isolate under Deno saves its hits: at each way in which it can end. */
import type { Bell } from '../served/bell.js';
import type { Thread } from '../served/thread.js';
import { answerParent } from '../served/workers.js';
import { before } from '../shared/wrap.js';
import { Deno, isRunner, scope } from './runtime.js';
import { catchSignals } from './signals.js';

export function keepHits(thread: Thread): void {
  onEnd(thread.saveLast);
  if (!isRunner()) catchSignals(thread);
}

export function keepWorkerHits(thread: Thread, bell: Bell): void {
  const end = answerParent(thread, bell);
  onEnd(end);
  before(globalThis, 'close', end);
  process.on('exit', end);
}

function onEnd(end: () => void): void {
  afterListeners('unload', end);
  // Unless a listener takes the error, Deno ends with no `unload` event.
  for (const type of ['error', 'unhandledrejection']) {
    afterListeners(type, (event) => event.defaultPrevented || end());
  }
  // From within an `unload` listener, this ends the process before the later ones run.
  before(Deno, 'exit', end);
  for (const name of ['reallyExit', 'abort']) before(process, name, end);
}

/** A listener that is added while an event is captured still hears it, behind all the others. */
function afterListeners(type: string, listener: (event: Event) => void): void {
  const { addEventListener, removeEventListener } = scope;
  const moveToEnd = (): void => {
    removeEventListener.call(scope, type, listener);
    addEventListener.call(scope, type, listener);
  };
  moveToEnd();
  addEventListener.call(scope, type, moveToEnd, true);
}
