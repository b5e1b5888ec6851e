/** Stands in for rustc's linker: compiles the crate's bitcode, adds the runtime, and calls the real one. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { runtimeLinkerArgs } from '../runtime/build-runtime.js';
import { outputOf } from '../wrapper/jobs.js';
import { run, shortened } from '../wrapper/processes.js';
import { compileBitcode, type Crate, isBitcode } from './bitcode.js';

export async function wrapRustLinker(given: string[]): Promise<number> {
  const crate: Crate = JSON.parse(process.env.MINCOV_CRATE!);
  const args = given.flatMap(expand).filter((word) => !/^(-Wl,)?-plugin-opt/.test(word));
  // A doc test is built anew for each run, so its plan need not be kept.
  const output = crate.isDocTest ? '/dev/null' : resolve(outputOf(args));
  for (const object of args.filter((word) => word.endsWith('.rcgu.o') && isBitcode(word)))
    await compileBitcode(object, output, crate);

  const target = { clang: crate.clang.path, triple: crate.triple, isSharedLibrary: args.includes('-shared') };
  const runtime = runtimeLinkerArgs(target).flatMap((word) => ['-Xlinker', word]);
  // A wrapper of ours, which a CMake project may name, adds the runtime itself.
  const addsRuntime = /\/native\/bin\/|mincov-c(c|\+\+)$/.test(crate.linker);
  // Dead code is in the plans by now. Kept in the program, it could call what no library defines.
  return run(shortened([crate.linker, ...(addsRuntime ? [] : runtime), ...args, '-Wl,--gc-sections']));
}

/** rustc's response files have an argument on each line. */
function expand(word: string): string[] {
  if (!word.startsWith('@')) return [word];
  const lines = readFileSync(word.slice(1), 'utf8').split('\n').filter(Boolean);
  return lines.map((line) => line.replace(/\\(.)/g, '$1'));
}
