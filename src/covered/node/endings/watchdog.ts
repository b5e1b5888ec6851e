/**
 * Runs on the helper thread, and has the program's threads save at intervals and before a fatal signal.
 * A signal listener on the main thread would not do: the program would see it, and a busy loop would
 * never let it run, so Ctrl-C would no longer end the process.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { ask, awaitAnswers, DYING, HANDLED, isSet } from './board.js';
import { MAIN_THREAD, setFlag, WATCHING } from './board.js';
import { FATAL_SIGNALS } from './fatal-signals.js';
import { interruptMainThread } from './interrupt.js';

interface SignalHandle {
  onsignal(): void;
  start(signal: number): number;
  stop(): void;
  close(): void;
}

const [SIGINT, SIGTERM] = [2, 15];

const require = createRequire(import.meta.filename);

/** Returns a function that drops the signals caught so far, which the program has dealt with. */
export function startWatchdog(flushInterval: number): () => void {
  if (flushInterval > 0) setInterval(() => haveAllSave(200), flushInterval);
  const signals = findUnclaimed();
  let handles: SignalHandle[] = [];
  const onSignal = (signal: number): void => {
    if (isSet(HANDLED + signal)) return;
    setFlag(DYING, true);
    awaitAnswers(haveAllSave(5), 1000);
    for (const handle of handles) handle.stop();
    process.kill(process.pid, signal);
  };
  const renew = (): void => {
    const old = handles;
    handles = catchSignals(signals, onSignal);
    for (const handle of old) handle.close();
  };
  renew();
  setFlag(WATCHING, handles.length > 0);
  return renew;
}

/** Leaves out the signals that native code catches, as Linux tells. Node's own catching of two changes nothing. */
function findUnclaimed(): number[] {
  let caught = 0;
  try {
    caught = Number.parseInt(/^SigCgt:.*(\w{8})$/m.exec(readFileSync('/proc/self/status', 'latin1'))![1], 16);
  } catch {
    // Elsewhere, all count as free.
  }
  const isFree = (signal: number): boolean =>
    signal === SIGINT || signal === SIGTERM || isSet(HANDLED + signal) || !(caught & (1 << (signal - 1)));
  return FATAL_SIGNALS.filter(isFree);
}

/** Workers have no public way to catch a signal. Where this one fails, signals keep their usual effect. */
function catchSignals(signals: number[], onSignal: (signal: number) => void): SignalHandle[] {
  try {
    const { Signal } = require('internal/test/binding').internalBinding('signal_wrap');
    return signals.map((signal) => {
      const handle: SignalHandle = new Signal();
      handle.onsignal = () => onSignal(signal);
      handle.start(signal);
      return handle;
    });
  } catch {
    return [];
  }
}

function haveAllSave(patience: number): number[] {
  const asked = ask();
  if (!awaitAnswers([MAIN_THREAD], patience)) interruptMainThread('__mincov__.save()');
  return asked;
}
