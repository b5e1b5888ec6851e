/** mock-fs works below `fs`, on Node's binding, which a program can reach only through `process.binding`. */
import { remember } from '../shared/real-builtins.js';
import { wrap } from '../shared/wrap.js';

/** Asking for the binding ourselves would draw a deprecation warning, so this waits until the program does. */
export function guardFsBinding(): void {
  wrap(process, 'binding', (original) => (name: string) => {
    const binding = original.call(process, name);
    if (name === 'fs') remember(binding, Object.keys(binding));
    return binding;
  });
}
