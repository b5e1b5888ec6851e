/** Clocks and timers as they were before the program could fake them. */
const { wait } = Atomics;
const { min } = Math;
const { setInterval } = globalThis;
const idle = new Int32Array(new SharedArrayBuffer(4));

export function sleep(milliseconds: number): void {
  wait(idle, 0, 0, milliseconds);
}

/** Blocks until `look` gives something, or patience ends. */
export function poll<T>(patienceMs: number, look: () => T | undefined): T | undefined {
  for (let waited = 0; ;) {
    const found = look();
    if (found !== undefined || waited >= patienceMs) return found;
    const pause = min(0.1 + waited / 8, 10);
    sleep(pause);
    waited += pause;
  }
}

/** The timer keeps no thread alive. */
export function every(milliseconds: number, action: () => void): void {
  const timer = setInterval(action, milliseconds);
  if (typeof timer === 'object') timer.unref();
  else Reflect.get(globalThis, 'Deno').unrefTimer(timer);
}

/** Process ids repeat, and a process may hold many threads. Programs may seed `Math.random`. */
export const threadName = crypto.randomUUID();
