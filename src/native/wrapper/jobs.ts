/**
 * Asks clang's driver what it would do. Its *jobs* have every option spelt out, so the wrappers need not know
 * its thousands of flags, nor its response files, config files and defaults.
 */
import { capture, type Command, temporaryFolder } from './processes.js';

export interface DryRun {
  jobs: Command[];
  triple: string;
  /** What `-v` prints first. */
  banner: string;
  /** The driver's own warnings. */
  diagnostics: string;
}

const JOB = /^(?: "(?:[^"\\]|\\[^])*")+\n/gm;
const WORD = /"((?:[^"\\]|\\[^])*)"/g;
const BANNER =
  /^(.*clang version \d|Target: |Thread model: |InstalledDir: |Build config: |(System |User )?[Cc]onfiguration file|Found |Selected |Candidate ).*\n/gm;

/** Undefined if the driver refuses the arguments, or answers them itself. */
export async function dryRun([clang, ...args]: Command): Promise<DryRun | undefined> {
  const env = { ...process.env, TMPDIR: temporaryFolder() };
  const { status, stderr } = await capture([clang, '-###', ...args], env);
  const text = stderr.toString();
  const jobs = (text.match(JOB) ?? []).map((line) =>
    Array.from(line.matchAll(WORD), ([, word]) => word.replace(/\\([^])/g, '$1')),
  );
  const rest = text.replace(JOB, '').replaceAll(' (in-process)\n', '');
  const diagnostics = rest.replace(BANNER, '');
  if (status !== 0 || jobs.length === 0 || diagnostics.includes('error: ')) return undefined;
  const triple = /^Target: (.*)/m.exec(rest)?.[1] ?? '';
  return { jobs, triple, banner: (rest.match(BANNER) ?? []).join(''), diagnostics };
}

export function valuesOf(job: Command, option: string): string[] {
  return job.filter((_, at) => job[at - 1] === option);
}

export function outputOf(job: Command): string {
  return valuesOf(job, '-o').at(-1) ?? '-';
}

/** A compile job ends with `-x <language> <file>`. */
export function inputOf(job: Command): string {
  return job.at(-1)!;
}

export const ACTION = /^(-emit-obj|-emit-llvm-bc|-S)$/;

/** Whether the job makes code from a C or C++ file for a program, and not as a listing for the user. */
export function compilesSource(job: Command, isLast: boolean): boolean {
  if (job[1] !== '-cc1' || job.at(-3) !== '-x' || isStream(inputOf(job))) return false;
  if (!/^(c|c\+\+|(c\+\+-)?cpp-output|pcm)$/.test(job.at(-2)!)) return false;
  const action = job.find((word) => ACTION.test(word));
  const isForLto = action === '-emit-llvm-bc' && job.some((word) => word.startsWith('-flto'));
  return action === '-emit-obj' || isForLto || (action !== undefined && !isLast);
}

/** It can be read only once, and has no lines to report. */
function isStream(input: string): boolean {
  return /^(-$|\/dev\/(std|fd\/|null)|\/proc\/)/.test(input);
}

/** Whether the job makes a program or a shared library. One that makes another object needs no runtime. */
export function linksProgram(job: Command): boolean {
  const isLinker = !job[1].startsWith('-cc1') && /^(elf|aarch64)/.test(valuesOf(job, '-m')[0] ?? '');
  return isLinker && !job.some((word) => /^(-r|-i|--relocatable)$/.test(word));
}

/** As `-v` prints it. */
export function describeJob([program, ...args]: Command): string {
  const quote = (word: string): string => `"${word.replace(/["\\$]/g, '\\$&')}"`;
  return ` ${[quote(program), ...args.map((word) => (/[ "\\$]/.test(word) ? quote(word) : word))].join(' ')}\n`;
}
