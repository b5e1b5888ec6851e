/**
 * Saves before a fatal signal ends Deno. A listener on the main thread would not do: a busy loop would
 * never let it run, so Ctrl-C would no longer end the process. A worker listens instead.
 */
import { Worker } from 'node:worker_threads';
import { attend, createBell, leave } from '../served/bell.js';
import type { Thread } from '../served/thread.js';
import { sleep } from '../served/waiting.js';
import { wrap } from '../shared/wrap.js';
import { Deno } from './runtime.js';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM'];
/** Each signal has two cells: the program's listeners, and how often those have heard it. Then comes `READY`. */
const [LISTENERS, HEARD, READY] = [0, 2, 4];
const PATIENCE_MS = 5000;

const OriginalWorker = Worker;
const { add, load, store, wait } = Atomics;
const { addSignalListener, removeSignalListener } = Deno;

interface WatchdogData {
  signals: string[];
  cells: Int32Array;
  bell: Int32Array;
}

/** Runs as text in the worker, so it can use nothing from outside, not even the names of the cells. */
function watchdog({ signals, cells, bell }: WatchdogData, deno: typeof Deno): void {
  signals.forEach((signal, index) => {
    let unheard = 0;
    deno.addSignalListener(signal, function listener() {
      // A listener may have heard this very signal, and gone.
      const isHandled = Atomics.load(cells, index) > 0;
      unheard += 1 - Atomics.exchange(cells, 2 + index, 0);
      if (isHandled || unheard <= 0) return;
      if (Atomics.compareExchange(bell, 0, 1, 2) === 1) Atomics.notify(bell, 0);
      Atomics.wait(bell, 0, 2, 1000);
      deno.removeSignalListener(signal, listener);
      deno.kill(deno.pid, signal);
    });
  });
  setInterval(() => {}, 2 ** 30);
  Atomics.store(cells, 4, 1);
  Atomics.notify(cells, 4);
}

export function catchSignals(thread: Thread): void {
  const cells = new Int32Array(new SharedArrayBuffer(4 * (READY + 1)));
  const bell = createBell();
  const saveAndLeave = (): void => {
    thread.saveLast();
    leave(bell);
  };
  // A process that runs no covered code is spared the worker.
  thread.onBegin = () => {
    attend(bell, () => (saveAndLeave(), sleep(PATIENCE_MS)));
    const workerData: WatchdogData = { signals: FATAL_SIGNALS, cells, bell };
    const code = `(${watchdog})(require('node:worker_threads').workerData, Deno)`;
    // Without `env`, Deno would ask for permission to copy the environment.
    new OriginalWorker(code, { eval: true, workerData, env: {} }).on('error', () => {}).unref();
    wait(cells, READY, 0, PATIENCE_MS);
  };
  countListeners(cells);

  // A process that sends itself a fatal signal runs no further statement.
  for (const owner of [Deno, process]) {
    wrap(
      owner,
      'kill',
      (kill) =>
        function (...args) {
          const [pid, signal = 'SIGTERM'] = args;
          if (signal === 0 || ![0, Deno.pid, -Deno.pid].includes(Number(pid))) return kill.apply(this, args);
          const index = FATAL_SIGNALS.indexOf({ 2: 'SIGINT', 15: 'SIGTERM' }[signal as 2] ?? signal);
          const isFatal = index >= 0 && load(cells, READY) === 1 && load(cells, LISTENERS + index) === 0;
          if (isFatal) saveAndLeave();
          else thread.saveLast();
          try {
            const result = kill.apply(this, args);
            if (isFatal) sleep(PATIENCE_MS);
            return result;
          } finally {
            thread.resume();
          }
        },
    );
  }
}

/** Tells the watchdog which signals the program handles. `process.on` comes through here too. */
function countListeners(cells: Int32Array): void {
  FATAL_SIGNALS.forEach((signal, index) => {
    const listeners = new Set<unknown>();
    const noteHeard = (): void => void add(cells, HEARD + index, 1);
    const follow = (name: string, change: (listener: unknown) => void): void =>
      wrap(
        Deno,
        name,
        (original) =>
          function (...args) {
            if (args[0] === signal && typeof args[1] === 'function') {
              change(args[1]);
              (listeners.size > 0 ? addSignalListener : removeSignalListener)(signal, noteHeard);
              store(cells, LISTENERS + index, listeners.size);
            }
            return original.apply(this, args);
          },
      );
    follow('addSignalListener', (listener) => listeners.add(listener));
    follow('removeSignalListener', (listener) => listeners.delete(listener));
  });
}
