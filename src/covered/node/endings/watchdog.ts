/**
 * Runs on the helper thread, and has the program's threads save at intervals and before a fatal signal.
 * A signal listener on the main thread would not do: the program would see it, and a busy loop would
 * never let it run, so Ctrl-C would no longer end the process.
 */
import type { Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { ask, awaitAnswers, DYING, FATAL_SIGNALS, HANDLED, isSet } from './board.js';
import { MAIN_THREAD, setFlag, WATCHING } from './board.js';

interface SignalHandle {
  onsignal(): void;
  start(signal: number): number;
  stop(): void;
  close(): void;
}

const require = createRequire(import.meta.filename);

/** Returns a function that drops the signals caught so far, which the program has dealt with. */
export function startWatchdog(flushInterval: number): () => void {
  if (flushInterval > 0) setInterval(() => haveAllSave(200), flushInterval);
  let handles: SignalHandle[] = [];
  const onSignal = (signal: NodeJS.Signals, index: number): void => {
    if (isSet(HANDLED + index)) return;
    setFlag(DYING, true);
    awaitAnswers(haveAllSave(5), 1000);
    for (const handle of handles) handle.stop();
    process.kill(process.pid, signal);
  };
  const renew = (): void => {
    const old = handles;
    handles = catchSignals(onSignal);
    for (const handle of old) handle.close();
  };
  renew();
  setFlag(WATCHING, handles.length > 0);
  return renew;
}

/** Workers have no public way to catch a signal. Where this one fails, signals keep their usual effect. */
function catchSignals(onSignal: (signal: NodeJS.Signals, index: number) => void): SignalHandle[] {
  try {
    const { Signal } = require('internal/test/binding').internalBinding('signal_wrap');
    return FATAL_SIGNALS.map((signal, index) => {
      const handle: SignalHandle = new Signal();
      handle.onsignal = () => onSignal(signal, index);
      handle.start(constants.signals[signal]);
      return handle;
    });
  } catch {
    return [];
  }
}

function haveAllSave(patience: number): number[] {
  const asked = ask();
  if (!awaitAnswers([MAIN_THREAD], patience)) interruptMainThread();
  return asked;
}

/** The inspector can run code in the midst of a busy loop. It opens no port. */
function interruptMainThread(): void {
  if (!process.features.inspector) return;
  const session: Session = new (require('node:inspector').Session)();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression: '__mincov__.save()', silent: true });
  // At once, or a process that ends now would wait for its "debugger".
  session.disconnect();
}
