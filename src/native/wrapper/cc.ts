/** `mincov-cc` and `mincov-c++`: clang, with probes in what it compiles and the runtime in what it links. */
import { rmSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { isSupportedTarget, runtimeLinkerArgs } from '../runtime/build-runtime.js';
import { compile } from './compile.js';
import {
  clangOf,
  colorOptions,
  driverFor,
  isVerbose,
  type Language,
  makesNoProbes,
  writesDatabase,
} from './driver.js';
import { compilesSource, describeJob, dryRun, type DryRun, inputOf, linksProgram, outputOf } from './jobs.js';
import { findPlainObjects } from './plain-objects.js';
import { capture, type Command, run, shortened } from './processes.js';
import { commandSettings, warn } from './project.js';

interface Invocation extends DryRun {
  clang: string;
  /** What the driver calls itself in messages. */
  name: string;
  showsJobs: boolean;
}

export async function wrapCompiler(language: Language, args: string[]): Promise<number> {
  const driver = driverFor(language);
  const plan = makesNoProbes(args)
    ? undefined
    : await dryRun([...driver, ...colorOptions(isatty(2)), ...args]);
  const needsUs = (job: Command): boolean =>
    compilesSource(job, job === plan?.jobs.at(-1)) || linksProgram(job);
  if (!plan?.jobs.some(needsUs)) return run([...driver, ...args]);
  if (!isSupportedTarget(plan.triple)) {
    const message = `Code for ${plan.triple} is built without probes. mincov covers Linux on x86-64 and AArch64.`;
    warn({ code: 'native-target', message });
    return run([...driver, ...args]);
  }
  if (writesDatabase(args)) await capture([...driver, '-fdriver-only', ...args]);
  const clang = clangOf(driver);
  const name = basename(driver[0]);
  const showsJobs = isVerbose(args);
  process.stderr.write((showsJobs ? plan.banner : '') + plan.diagnostics);
  return runJobs({ ...plan, clang, name, showsJobs });
}

/** As the driver does: after a failure, it goes on with the jobs that do not need that one's output. */
async function runJobs(invocation: Invocation): Promise<number> {
  const missing = new Set<string>();
  let firstFailure = 0;
  for (const job of invocation.jobs) {
    const isSkipped = job.some((word) => missing.has(word));
    const status = isSkipped ? firstFailure : await runJob(job, invocation);
    if (status === 0) continue;
    firstFailure ||= status;
    missing.add(outputOf(job));
    if (!isSkipped) cleanUpAfter(job, status, invocation);
  }
  return firstFailure;
}

function runJob(job: Command, invocation: Invocation): Promise<number> {
  const { jobs, showsJobs } = invocation;
  if (showsJobs) process.stderr.write(describeJob(job));
  if (linksProgram(job)) return link(job, invocation);
  return compilesSource(job, job === jobs.at(-1))
    ? compile(job, finalOutput(job, jobs))
    : run(shortened(job));
}

function link([linker, ...args]: Command, { clang, triple }: Invocation): Promise<number> {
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
function cleanUpAfter(job: Command, status: number, { name, showsJobs }: Invocation): void {
  const output = outputOf(job);
  try {
    if (statSync(output).isFile() && output !== inputOf(job)) rmSync(output);
  } catch {
    // There is none, or it cannot be written, which the job has said.
  }
  if (job[1].startsWith('-cc1')) return;
  const tool = /(^|-)as$/.test(basename(job[0])) ? 'assembler' : 'linker';
  const hint = showsJobs ? '' : ' (use -v to see invocation)';
  process.stderr.write(`${name}: error: ${tool} command failed with exit code ${status}${hint}\n`);
}
