/** Runs the user's command with every Node, Bun and Deno process in it under coverage. */
import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { join } from 'node:path';
import type { Settings } from '../config/settings.js';
import { describeCause, errorCode } from '../data/file-errors.js';
import { MincovError } from '../errors.js';
import { startCoverage } from '../covered/shared/environment.js';
import { coverLaunch } from '../covered/shared/launching/cover-launch.js';
import { createWarn } from '../covered/shared/warnings.js';
import { clearTraces } from './read-traces.js';
import { forwardSignals } from './forward-signals.js';
import { openMailbox } from './mailbox/open.js';

export interface Outcome {
  /** As a shell gives it: 128 plus the signal's number, if a signal ended the command. */
  status: number;
  signal: NodeJS.Signals | null;
}

/** The command shares our standard streams and gets our signals. Rejects if it cannot start. */
export async function runCommand([program, ...args]: string[], settings: Settings): Promise<Outcome> {
  const mailbox = openMailbox(settings, [program, ...args]);
  const settingsJson = JSON.stringify(mailbox.settings);
  const launch = { program, args, env: startCoverage(process.env, settingsJson) };
  const env = coverLaunch(launch, settingsJson, createWarn(settings.dataDir));
  clearTraces(settings.dataDir);
  let child: ChildProcess | undefined;
  const stopForwarding = forwardSignals((signal) => child?.kill(signal));
  try {
    child = chooseSpawn()(program, args, { stdio: mailbox.stdio, env });
    return await outcomeOf(child);
  } catch (error) {
    throw cannotStart(program, error);
  } finally {
    await mailbox.close();
    stopForwarding();
  }
}

/** On Windows `npm` and `mocha` are `.cmd` files, which need `cmd.exe` and its own quoting. */
function chooseSpawn(): typeof spawn {
  return process.platform === 'win32' ? createRequire(import.meta.url)('cross-spawn') : spawn;
}

function outcomeOf(child: ChildProcess): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (code, signal) =>
      resolve({ status: signal ? 128 + constants.signals[signal] : (code ?? 1), signal }),
    );
  });
}

function cannotStart(program: string, error: unknown): MincovError {
  const isMissing = errorCode(error) === 'ENOENT';
  const cause = isMissing ? 'there is no such command' : describeCause(error);
  return new MincovError(
    isMissing ? 'command-not-found' : 'command-failed',
    `Cannot run "${program}": ${cause}. ${remedyFor(program, isMissing)}`,
    { cause: error },
  );
}

function remedyFor(program: string, isMissing: boolean): string {
  if (/\.[cm]?[jt]s$/.test(program) && existsSync(program)) return `To run a script: mincov node ${program}`;
  if (!isMissing) return 'Check that it is a program and that you may execute it.';
  if (/\s/.test(program)) return 'Give the command and its arguments as separate words, without quotes.';
  if (existsSync(join('node_modules', '.bin', program))) return `It is installed here: npx mincov ${program}`;
  return 'Check the spelling and your PATH.';
}
