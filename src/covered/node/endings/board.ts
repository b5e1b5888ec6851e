/** Memory that all threads of a process share. A thread can read only its own hits, so others ask it here. */
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const { compareExchange, load, notify, store, wait } = Atomics;
const { waitAsync } = Atomics as unknown as {
  waitAsync(cells: Int32Array, index: number, value: number): { value: Promise<string> | string };
};
const { then } = Promise.prototype;
const { uptime } = process;

export const MAIN_THREAD = 0;

/** One cell per thread. Workers that share a cell both wake, and only the wait for them is less sure. */
const THREADS = 1024;
const [ABSENT, PRESENT, ASKED] = [0, 1, 2];

/** The helper thread catches signals. */
export const WATCHING = THREADS;
/** The helper thread has caught a signal that will end the process. */
export const DYING = THREADS + 1;
/** Plus a signal's number: the program has a listener for it. */
export const HANDLED = THREADS + 2;

const SIGNALS = 64;

const KEY = 'mincov.board';
const cells =
  (getEnvironmentData(KEY) as Int32Array | undefined) ??
  new Int32Array(new SharedArrayBuffer(4 * (HANDLED + SIGNALS)));
setEnvironmentData(KEY, cells);

export function isSet(flag: number): boolean {
  return load(cells, flag) === 1;
}

export function setFlag(flag: number, value: boolean): void {
  store(cells, flag, value ? 1 : 0);
}

function cellOf(thread: number): number {
  return thread === MAIN_THREAD ? 0 : 1 + (thread % (THREADS - 1));
}

/** Calls `onAsked` from the event loop, which this does not keep alive. It must call `answer`. */
export function attend(thread: number, onAsked: () => void): void {
  const cell = cellOf(thread);
  const look = (): void => {
    if (load(cells, cell) === ASKED) onAsked();
    if (load(cells, cell) === ABSENT) return;
    const { value } = waitAsync(cells, cell, PRESENT);
    if (typeof value === 'string') look();
    else then.call(value, look);
  };
  store(cells, cell, PRESENT);
  look();
}

export function answer(thread: number): void {
  compareExchange(cells, cellOf(thread), ASKED, PRESENT);
  notify(cells, cellOf(thread));
}

export function leave(thread: number): void {
  store(cells, cellOf(thread), ABSENT);
  notify(cells, cellOf(thread));
}

/** Asks one thread, or all, to save. Returns the cells to wait on. */
export function ask(thread?: number): number[] {
  const asked: number[] = [];
  const [first, last] = thread === undefined ? [0, THREADS - 1] : [cellOf(thread), cellOf(thread)];
  for (let cell = first; cell <= last; cell++) {
    if (compareExchange(cells, cell, PRESENT, ASKED) === ABSENT) continue;
    notify(cells, cell);
    asked.push(cell);
  }
  return asked;
}

/** Blocks, and tells whether all answered in time. A thread that is busy or blocked does not. */
export function awaitAnswers(asked: number[], milliseconds: number): boolean {
  const deadline = uptime() + milliseconds / 1000;
  return asked.every((cell) => {
    while (load(cells, cell) === ASKED && uptime() < deadline) {
      wait(cells, cell, ASKED, (deadline - uptime()) * 1000);
    }
    return load(cells, cell) !== ASKED;
  });
}

/** Holds this thread still until the helper thread ends the process. */
export function awaitDeath(): void {
  wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5000);
}
