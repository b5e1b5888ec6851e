import { wrap } from '../shared/wrap.js';

/** Calls `action` after each call of these methods, with its arguments. */
export function after(owner: object, names: string[], action: (...args: unknown[]) => void): void {
  for (const name of names) {
    wrap(
      owner,
      name,
      (original) =>
        function (...args) {
          const result = original.apply(this, args);
          action(...args);
          return result;
        },
    );
  }
}
