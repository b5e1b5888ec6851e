/** No binary ships in the package: the user's clang compiles the runtime, once for each target. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashSource } from '../../data/hash.js';
import { writeAtomically } from '../../data/store.js';
import { MincovError } from '../../errors.js';
import { cacheFolder } from '../cache-folder.js';
import { temporaryFolder } from '../wrapper/processes.js';

/** Also right from the wrappers' bundle, which is in a sibling folder. */
const SOURCES = join(import.meta.dirname, '..', 'runtime');

const FLAGS = '-c -Oz -w -fPIC -ffreestanding -nostdinc -fno-stack-protector -fno-strict-aliasing -fno-ident';

export interface RuntimeTarget {
  clang: string;
  triple: string;
  isSharedLibrary: boolean;
}

export function isSupportedTarget(triple: string): boolean {
  return /^(x86_64|aarch64)-.*linux(-gnu|-musl)?$/.test(triple);
}

/** What the linker must be given. */
export function runtimeLinkerArgs(target: RuntimeTarget): string[] {
  const object = runtimeObject(target);
  return target.isSharedLibrary ? [object] : [object, '--export-dynamic-symbol=__mincov_life'];
}

function runtimeObject({ clang, triple, isSharedLibrary }: RuntimeTarget): string {
  const args = [`--target=${triple}`, ...FLAGS.split(' '), '-fno-asynchronous-unwind-tables'];
  if (isSharedLibrary) args.push('-DSHARED_LIBRARY');
  if (triple.startsWith('aarch64')) args.push('-mno-outline-atomics');
  const texts = ['runtime.c', 'system.h', 'hits-folder.h'].map((name) => readFileSync(join(SOURCES, name)));
  const name = `runtime-${hashSource([clang, ...args, ...texts].join('\n'))}.o`;
  const cached = join(cacheFolder(), name);
  if (existsSync(cached)) return cached;

  const object = join(temporaryFolder(), name);
  const { status, stderr } = spawnSync(clang, [...args, join(SOURCES, 'runtime.c'), '-o', object]);
  if (status !== 0) {
    throw new MincovError('native-toolchain', `${clang} cannot compile mincov's runtime: ${stderr}`);
  }
  try {
    writeAtomically(cached, readFileSync(object));
  } catch {
    // The next link compiles it again.
  }
  return object;
}
