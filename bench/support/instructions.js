/** Counts the instructions that a command runs, with valgrind. Unlike time, they hardly depend on the machine's load. */
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Node's flags for a count that repeats: no compiler or collector threads, and no random seeds. */
export const STEADY_NODE = ['--single-threaded', '--hash-seed=1', '--random-seed=1'];

/** Returns `{ instructions, stdout }` for the command and all its child processes. `options` are `execFile`'s. */
export async function countInstructions(command, args, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'mincov-instructions-'));
  const tool = ['--tool=cachegrind', '--cache-sim=no', '--trace-children=yes', '--quiet'];
  try {
    const { stdout } = await promisify(execFile)(
      'valgrind',
      [...tool, `--cachegrind-out-file=${join(folder, '%p')}`, command, ...args],
      { maxBuffer: Infinity, ...options },
    );
    const totalOf = (name) => Number(/^summary: (\d+)/m.exec(readFileSync(join(folder, name), 'utf8'))[1]);
    return { instructions: readdirSync(folder).reduce((sum, name) => sum + totalOf(name), 0), stdout };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Like `Promise.all(jobs.map(run))`, with one job per core at a time. */
export async function onAllCores(jobs, run) {
  const results = [];
  const queue = jobs.entries();
  const work = async () => {
    for (const [index, job] of queue) results[index] = await run(job);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}
