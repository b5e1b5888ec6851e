/** Work that can wait until Vitest's main process has nothing to compile, which is while tests run. */

const QUIET_MS = 30;

export class IdleWork {
  readonly #tasks: (() => void)[] = [];
  #timer: NodeJS.Timeout | undefined;

  /** The task must not throw. */
  add(task: () => void): void {
    this.#tasks.push(task);
    this.#schedule(QUIET_MS);
  }

  finish(): void {
    clearTimeout(this.#timer);
    for (const task of this.#tasks.splice(0)) task();
  }

  /** One task a turn, so that no request from a worker waits for long. */
  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#tasks.shift()?.();
      if (this.#tasks.length > 0) this.#schedule(0);
    }, delay).unref();
  }
}
