/** The wrappers' programs. scripts/bundle-native.js writes them. */
import { join } from 'node:path';

/** Also right from the wrappers' bundle, which is one folder further down. */
export const PROGRAM_FOLDER = join(import.meta.dirname.replace(/[\\/]bin$/, ''), 'bin');

/** Build tools guess from names: libtool takes `cxx.js` for Compaq's compiler, and rustc looks for `-clang`. */
export const PROGRAMS = {
  cc: 'mincov-cc',
  'c++': 'mincov-c++',
  rustc: 'mincov-rustc',
  rustdoc: 'mincov-rustdoc',
  'rust-linker': 'mincov-rust-clang',
  worker: 'mincov-worker',
};

export function programPath(wrapper: keyof typeof PROGRAMS): string {
  return join(PROGRAM_FOLDER, PROGRAMS[wrapper]);
}
