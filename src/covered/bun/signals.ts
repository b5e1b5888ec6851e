/**
 * Saves before a fatal signal ends Bun. A signal listener would not do: the program would see it, and a
 * busy loop would never let it run, so Ctrl-C would no longer end the process. Bun's workers get no
 * signals, so a few lines of C catch them, which Bun compiles itself.
 */
import { constants } from 'node:os';
import { join } from 'node:path';
import { after } from '../served/after.js';
import type { Thread } from '../served/thread.js';
import { every } from '../served/waiting.js';
import { requireBuiltin } from './runtime.js';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const LOOK_EVERY_MS = 10;

type Symbols = Record<string, ((...args: number[]) => number) & { ptr: number }>;

interface Ffi {
  dlopen(library: string, symbols: object): { symbols: Symbols };
  cc(options: { source: string; flags: string[]; symbols: object }): { symbols: Symbols };
}

/** Returns the function that lets a signal end the process, if one has been caught. */
export function catchSignals(thread: Thread): () => void {
  const native = compileCatcher();
  if (!native) return () => {};
  const dieIfSignalled = (): void => {
    if (!native.caught_signal()) return;
    thread.saveLast();
    native.give_in();
  };
  // A listener of the program takes a signal from us, and leaves it with its usual effect when it goes.
  const catchUnheard = (): void => {
    for (const name of FATAL_SIGNALS) {
      if (process.listenerCount(name) === 0) native.catch_signal(constants.signals[name]);
    }
  };
  catchUnheard();
  every(LOOK_EVERY_MS, () => (dieIfSignalled(), catchUnheard()));
  after(process, ['kill'], dieIfSignalled);
  return dieIfSignalled;
}

/** Where this fails, signals keep their usual effect, and mincov says that a process did not save. */
function compileCatcher(): Symbols | undefined {
  if (process.platform === 'win32') return undefined;
  try {
    const { cc, dlopen } = requireBuiltin('bun:ffi') as Ffi;
    const library = process.platform === 'darwin' ? 'libSystem.B.dylib' : 'libc.so.6';
    const { signal, alarm, raise } = dlopen(library, { signal: {}, alarm: {}, raise: {} }).symbols;
    const { symbols } = cc({
      source: join(import.meta.dirname, 'signals.c'),
      flags: ['-nostdlib'],
      symbols: {
        set_up: { args: ['ptr', 'ptr', 'ptr'] },
        catch_signal: { args: ['int'] },
        caught_signal: { returns: 'int' },
        give_in: {},
      },
    });
    symbols.set_up(signal.ptr, alarm.ptr, raise.ptr);
    return symbols;
  } catch {
    return undefined;
  }
}
