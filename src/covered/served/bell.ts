/** A thread can read only its own hits. Its *bell* is a shared cell through which others ask it to save. */
import { poll } from './waiting.js';

const { compareExchange, load, notify, store } = Atomics;
const { waitAsync } = Atomics as unknown as {
  waitAsync(cells: Int32Array, index: number, value: number): { value: Promise<string> | string };
};
const { then } = Promise.prototype;

export type Bell = Int32Array;

const [ABSENT, PRESENT, RUNG] = [0, 1, 2];

export function createBell(): Bell {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** Calls `action` from the event loop whenever a cell has changed. This keeps no thread alive. */
export function watchCell(cells: Int32Array, index: number, action: () => void): void {
  const look = (): void => {
    const seen = load(cells, index);
    action();
    const { value } = waitAsync(cells, index, seen);
    if (typeof value === 'string') look();
    else then.call(value, look);
  };
  look();
}

/** Calls `save` at each ring, until `leave`. */
export function attend(bell: Bell, save: () => void): void {
  store(bell, 0, PRESENT);
  watchCell(bell, 0, () => {
    if (load(bell, 0) !== RUNG) return;
    save();
    compareExchange(bell, 0, RUNG, PRESENT);
    notify(bell, 0);
  });
}

/** Nobody waits for the thread while it does this work. */
export function whileAway<T>(bell: Bell, work: () => T): T {
  leave(bell);
  try {
    return work();
  } finally {
    store(bell, 0, PRESENT);
    notify(bell, 0);
  }
}

export function leave(bell: Bell): void {
  store(bell, 0, ABSENT);
  notify(bell, 0);
}

/** Blocks until all have saved. A thread that is busy does not, and uses the patience up. */
export function ring(bells: Bell[], patienceMs: number): void {
  for (const bell of bells) if (compareExchange(bell, 0, PRESENT, RUNG) === PRESENT) notify(bell, 0);
  poll(patienceMs, () => bells.every((bell) => load(bell, 0) !== RUNG) || undefined);
}
