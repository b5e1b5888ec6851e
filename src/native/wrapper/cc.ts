/** `mincov-cc` and `mincov-c++`: clang, with probes in what it compiles and the runtime in what it links. */
import { rmSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { findClang } from '../find-clang.js';
import { isSupportedTarget, runtimeLinkerArgs } from '../runtime/build-runtime.js';
import { compile } from './compile.js';
import { compilesSource, describeJob, dryRun, type DryRun, inputOf, linksProgram, outputOf } from './jobs.js';
import { findPlainObjects } from './plain-objects.js';
import { type Command, run, shortened } from './processes.js';
import { commandSettings, warn } from './project.js';

/** With these clang makes no object, so there is no need to ask it. */
const MAKES_NO_CODE = /^(-E|-MM?|-fsyntax-only|-###|--version|--help|--?print-.*|-dump(version|machine))$/;

/** What autoconf, CMake and Meson compile to test the compiler. */
const TRIAL =
  /(^|\/)(conftest\w*\.\w+|CMakeC(XX)?Compiler\w+\.\w+)$|\/(CMakeTmp|CMakeScratch|meson-private)\//;

export async function wrapCompiler(language: 'c' | 'c++', args: string[]): Promise<number> {
  const { path: clang } = findClang(process.env);
  const driver = language === 'c' ? [clang] : [clang, '--driver-mode=g++'];
  const plain = (): Promise<number> => run([...driver, ...args]);
  const needsNoProbes = (word: string, at: number): boolean =>
    !args[at - 1]?.startsWith('-X') && (MAKES_NO_CODE.test(word) || TRIAL.test(word));
  if (args.some(needsNoProbes)) return plain();

  const plan = await dryRun([...driver, ...(wantsColor() ? ['-fcolor-diagnostics'] : []), ...args]);
  if (!plan?.jobs.some((job, at) => compilesSource(job, at === plan.jobs.length - 1) || linksProgram(job)))
    return plain();
  if (!isSupportedTarget(plan.triple)) {
    const message = `Code for ${plan.triple} is built without probes. mincov covers Linux on x86-64 and AArch64.`;
    warn({ code: 'native-target', message });
    return plain();
  }
  const isVerbose = args.includes('-v') || args.includes('--verbose');
  process.stderr.write((isVerbose ? plan.banner : '') + plan.diagnostics);
  return runJobs(clang, plan, isVerbose, language === 'c' ? 'clang' : 'clang++');
}

/** clang cannot see the terminal through our pipes. */
function wantsColor(): boolean {
  const { TERM = 'dumb', NO_COLOR } = process.env;
  return TERM !== 'dumb' && !NO_COLOR && isatty(2);
}

/** As the driver does: after a failure, it goes on with the jobs that do not need that one's output. */
async function runJobs(
  clang: string,
  { jobs, triple }: DryRun,
  isVerbose: boolean,
  name: string,
): Promise<number> {
  const missing = new Set<string>();
  let firstFailure = 0;
  for (const job of jobs) {
    const isSkipped = job.some((word) => missing.has(word));
    if (isVerbose && !isSkipped) process.stderr.write(describeJob(job));
    const status = isSkipped ? firstFailure : await runJob(job);
    if (status === 0) continue;
    firstFailure ||= status;
    missing.add(outputOf(job));
    if (!isSkipped) cleanUpAfter(job, status, name, isVerbose);
  }
  return firstFailure;

  function runJob(job: Command): Promise<number> {
    if (linksProgram(job)) return link(job, clang, triple);
    if (!compilesSource(job, job === jobs.at(-1))) return run(shortened(job));
    return compile(job, finalOutput(job, jobs));
  }
}

function link([linker, ...args]: Command, clang: string, triple: string): Promise<number> {
  const settings = commandSettings();
  const warning = settings && findPlainObjects(args, settings);
  if (warning) warn(warning);
  const isSharedLibrary = args.some((word) => /^--?(shared|Bshareable)$/.test(word));
  return run(shortened([linker, ...runtimeLinkerArgs({ clang, triple, isSharedLibrary }), ...args]));
}

function finalOutput(job: Command, jobs: Command[]): string {
  const output = outputOf(job);
  const next = jobs
    .slice(jobs.indexOf(job) + 1)
    .find((later) => later.includes(output) && outputOf(later) !== output);
  return next ? finalOutput(next, jobs) : output;
}

/** No old output may pass for the new one. */
function cleanUpAfter(job: Command, status: number, name: string, isVerbose: boolean): void {
  const output = outputOf(job);
  if (statSync(output, { throwIfNoEntry: false })?.isFile() && output !== inputOf(job)) rmSync(output);
  if (job[1].startsWith('-cc1')) return;
  const tool = /(^|-)as$/.test(basename(job[0])) ? 'assembler' : 'linker';
  const hint = isVerbose ? '' : ' (use -v to see invocation)';
  process.stderr.write(`${name}: error: ${tool} command failed with exit code ${status}${hint}\n`);
}
