/** The runtime, as an object for one target. */
import { join } from 'node:path';
import { buildOnce } from '../build-once.js';
import { temporaryFolder } from '../wrapper/processes.js';

/** Also right from the wrappers' bundle, which is in a sibling folder. */
const SOURCES = ['runtime.c', 'system.h', 'hits-folder.h'].map((name) =>
  join(import.meta.dirname, '..', 'runtime', name),
);

const SMALL = ['-Oz', '-fno-stack-protector', '-fno-asynchronous-unwind-tables', '-fno-ident'];
const WITHOUT_LIBC = ['-ffreestanding', '-nostdinc'];

export interface RuntimeTarget {
  clang: string;
  triple: string;
  isSharedLibrary: boolean;
}

export function isSupportedTarget(triple: string): boolean {
  return /^(x86_64|aarch64)-.*linux(-gnu|-musl)?$/.test(triple);
}

/** What the linker must be given. */
export function runtimeLinkerArgs({ clang, triple, isSharedLibrary }: RuntimeTarget): string[] {
  const command = [
    clang,
    `--target=${triple}`,
    '-c',
    '-w',
    '-fPIC',
    '-fno-strict-aliasing',
    ...SMALL,
    ...WITHOUT_LIBC,
  ];
  if (isSharedLibrary) command.push('-DSHARED_LIBRARY');
  if (triple.startsWith('aarch64')) command.push('-mno-outline-atomics');
  const object = buildOnce(command, SOURCES, temporaryFolder);
  return isSharedLibrary ? [object] : [object, '--export-dynamic-symbol=__mincov_life'];
}
