/** Splits one compile job in two, with IR between them. */
import type { Stage } from '../../config/probe-choices.js';
import { PATH_OPTION } from './debug-info.js';
import { ACTION } from './jobs.js';
import type { Command } from './processes.js';

/** The files that only the front half may write. */
const SIDE_OUTPUTS = ['-dependency-file', '-serialize-diagnostic-file'];

/** From source to IR on standard output, with real paths, lines, columns and the names of blocks. */
export function frontHalf(job: Command, stage: Stage): Command {
  const dropped = /^(-discard-value-names|-gno-column-info|-emit-llvm-uselists)$/;
  const kept = without(job, ['-o']).filter((word) => !dropped.test(word) && !PATH_OPTION.test(word));
  return [
    ...kept.map((word) => (ACTION.test(word) ? '-emit-llvm' : word)),
    `-fdebug-compilation-dir=${process.cwd()}`,
    ...(hasDebugInfo(job) ? [] : ['-debug-info-kind=line-tables-only', '-dwarf-version=5']),
    // This keeps the full names of inlined functions.
    ...(stage === 'optimized' && !hasDebugInfo(job) ? ['-fdebug-info-for-profiling'] : []),
    ...(stage === 'source' ? ['-disable-llvm-passes'] : []),
    '-o',
    '-',
  ];
}

/** The front half again, with the static and inline functions that nothing uses. Its IR is only read. */
export function withUnusedCode(job: Command): Command {
  return [...frontHalf(without(job, SIDE_OUTPUTS), 'source'), '-femit-all-decls', '-w'];
}

/** From IR on standard input to the job's output. The optimiser runs in exactly one of the halves. */
export function backHalf(job: Command, stage: Stage): Command {
  const options = without(job.slice(0, -3), SIDE_OUTPUTS);
  return [
    ...options.filter((word) => word !== '-discard-value-names' && word !== '-v'),
    ...(stage === 'source' ? [] : ['-disable-llvm-passes']),
    '-x',
    'ir',
    '-',
  ];
}

export function hasDebugInfo(job: Command): boolean {
  return job.some((word) => word.startsWith('-debug-info-kind='));
}

/** Drops these options and their values. */
export function without(job: Command, options: string[]): Command {
  return job.filter((word, at) => !options.includes(word) && !options.includes(job[at - 1]));
}
