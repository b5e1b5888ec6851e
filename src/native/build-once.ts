/** No binary ships in the package. The user's clang compiles mincov's own C, once for all projects. */
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, parse } from 'node:path';
import { hashSource } from '../data/hash.js';
import { writeAtomically } from '../data/store.js';
import { MincovError } from '../errors.js';

/** Compiles the first of `sources`, which includes the others. Returns the path of the output. */
export function buildOnce(
  [clang, ...options]: string[],
  sources: string[],
  scratchFolder: () => string,
): string {
  const key = hashSource(
    [clang, process.arch, ...options, ...sources.map((file) => readFileSync(file))].join('\n'),
  );
  const name = `${parse(sources[0]).name}-${key}${options.includes('-c') ? '.o' : ''}`;
  const cached = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mincov', name);
  if (existsSync(cached)) return cached;

  const output = join(scratchFolder(), name);
  const { status, stderr } = spawnSync(clang, [...options, sources[0], '-o', output]);
  if (status !== 0)
    throw new MincovError('native-toolchain', `${clang} cannot compile ${sources[0]}: ${stderr}`);
  try {
    writeAtomically(cached, readFileSync(output));
    chmodSync(cached, 0o755);
  } catch {
    // It is compiled again next time.
  }
  return output;
}
