import type { Warn } from '../../errors.js';
import { isWasmRunning } from './stack.js';

/** A start function runs before there is an instance to read, so its hits are lost if it never returns. */
export class StartWatch {
  private readonly warn: Warn;
  private pending = 0;

  constructor(warn: Warn) {
    this.warn = warn;
  }

  during<T>(isCovered: boolean, instantiate: () => T): T {
    if (!isCovered) return instantiate();
    this.pending++;
    try {
      return instantiate();
    } catch (error) {
      return this.fail(error);
    } finally {
      this.pending--;
    }
  }

  awaiting<T>(isCovered: boolean, instantiating: Promise<T>): Promise<T> {
    if (!isCovered) return instantiating;
    this.pending++;
    return instantiating.then(
      (result) => (this.pending--, result),
      (error) => (this.pending--, this.fail(error)),
    );
  }

  /** Call this when the program is about to exit. */
  exiting(): void {
    if (this.pending > 0 && isWasmRunning()) this.report();
  }

  private fail(error: unknown): never {
    const { name, message } = Object(error);
    const isBeforeStart =
      /^(Compile|Link|Type)Error$/.test(name) && String(message).startsWith('WebAssembly');
    if (!isBeforeStart) this.report();
    throw error;
  }

  private report(): void {
    const message =
      'The start function of a WebAssembly module did not return, so the hits of that instance are lost.';
    this.warn({ code: 'wasm-start-failed', message: `${message} Export the function and call it instead.` });
  }
}
