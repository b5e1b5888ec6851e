/** Runs one compile job with probes. Whatever goes wrong, the user gets what clang alone would give. */
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { isInside } from '../source-filter.js';
import { addProbes, type Module } from './add-probes.js';
import { applyPathOptions, dropDebugInfo, stripLineTables } from './debug-info.js';
import { inputOf, valuesOf } from './jobs.js';
import { markObject } from './plain-objects.js';
import { capture, captureNow, type Command, type Result, run, shortened, start } from './processes.js';
import { settingsFor, warn } from './project.js';
import { backHalf, frontHalf, hasDebugInfo, without, withUnusedCode } from './split-job.js';

/** Sent ahead, so that if we are killed the back half fails, and does not make an object of nothing. */
const OPENING = 'source_filename = ';

/** Options whose passes need lines even without `-g`. */
const USES_LINES = /^-(R|coverage-|opt-record|fprofile|ftest-coverage|fpseudo-probe|stack-usage)/;

interface Attempt {
  /** What clang had to say, if the object was made. */
  stderr?: Buffer;
  /** Why it was not. */
  cause?: string;
}

/** `output` is the file that the user gets in the end. Returns the status. */
export async function compile(job: Command, output: string): Promise<number> {
  const { stderr, cause } = await compileWithProbes(job, output);
  if (stderr) {
    process.stderr.write(stderr);
    return 0;
  }
  const status = await run(shortened(job));
  if (status === 0) {
    const message = `${inputOf(job)} was compiled without probes, since it failed with them: ${cause}`;
    warn({ code: 'native-not-probed', message });
  }
  return status;
}

/** Prints nothing. */
export async function compileWithProbes(job: Command, output: string): Promise<Attempt> {
  const module = describeModule(job, output);
  const settings = await settingsFor(module.source);
  const frontRun = capture(shortened(frontHalf(job, settings.stage)));
  // Loading clang takes a while, which is best spent while the front half works.
  const back = start(shortened(backHalf(job, settings.stage)), ['pipe', 'inherit', 'pipe']);
  back.child.stdin!.write(OPENING);
  const front = await frontRun;
  try {
    if (front.status !== 0) throw new Error(firstLine(front.stderr));
    back.child.stdin!.end(`""\n${rewrite(front.stdout.toString('latin1'), job, module, settings)}`, 'latin1');
  } catch (error) {
    back.child.kill('SIGKILL');
    return { cause: (error as Error).message };
  }
  const { status, stderr } = await back.result;
  if (status !== 0) return { cause: firstLine(stderr) };
  // Only a whole compile can place a message of the optimiser, and word it, as the user knows it.
  const needsWhole = stderr.length > 0 || (settings.stage === 'optimized' && front.stderr.length > 0);
  const said = needsWhole ? await diagnose(job) : front;
  return said.status === 0 ? { stderr: said.stderr } : { cause: firstLine(said.stderr) };
}

function describeModule(job: Command, output: string): Module {
  const source = realPath(inputOf(job));
  const systemFolders = valuesOf(job, '-isystem').map(realPath);
  return {
    source,
    output: resolve(output),
    systemFolders: systemFolders.filter((folder) => !isInside(folder, source)),
    threads: job.includes('-pthread') || job.includes('-fopenmp') || undefined,
    emitEverything: () => captureNow(shortened(withUnusedCode(job)))?.toString('latin1'),
  };
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

function rewrite(ir: string, job: Command, module: Module, settings: Settings): string {
  // ThinLTO's summary describes the module without probes, and the back half writes a new one.
  const whole = job.some((word) => word.startsWith('-flto')) ? ir.replace(/^\^\d+ = .*\n/gm, '') : ir;
  const probed = markObject(addProbes(whole, module, settings));
  if (hasDebugInfo(job)) return applyPathOptions(probed, job);
  return job.some((word) => USES_LINES.test(word)) ? dropDebugInfo(probed) : stripLineTables(probed);
}

function diagnose(job: Command): Promise<Result> {
  return capture(shortened([...without(job, ['-o', '-split-dwarf-output']), '-o', '/dev/null']));
}

function firstLine(text: Buffer): string {
  return text.toString().split('\n', 1)[0] || 'clang stopped.';
}
