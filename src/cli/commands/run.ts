import { sep } from 'node:path';
import { compileGlobs } from '../../config/globs.js';
import { RUN_AND_REPORT_OPTIONS, OTHER_OPTIONS } from '../../config/options.js';
import type { Settings } from '../../config/settings.js';
import { markOrigin } from '../../data/origins.js';
import { beginRun } from '../../data/runs.js';
import { settleNativeHits } from '../../data/settle-native.js';
import { pruneDataFolder } from '../../launch/prune.js';
import { runCommand } from '../../launch/run-command.js';
import type { PreparedSubset } from '../../report/subsets/prepare.js';
import { parseFlags, usageError } from '../flags.js';
import { warn } from '../messages.js';
import { settingsForReport } from '../settings-from-flags.js';

const RUN = {
  usage: 'mincov [run] [options] [--] <command…>',
  summary:
    'Runs a command with coverage, then reports. Defaults are in brackets; --no-<flag> turns a switch off.',
  flags: RUN_AND_REPORT_OPTIONS,
  ignored: OTHER_OPTIONS,
  wrapsCommand: true,
};

export async function main(args: string[]): Promise<number> {
  const { flags, positionals: command } = parseFlags(args, RUN);
  if (!command[0]) throw usageError(RUN, 'Name a command to run, as in: mincov npm test');
  const given = await settingsForReport(flags);
  const { subset, startingHits } = await findSubset(given);
  const settings = { ...given, subset, clean: given.clean && !holdsEarlierData(given) };
  const run = beginRun(settings.dataDir, settings.clean, outerDataDir());
  try {
    markOrigin(settings.dataDir, settings.root);
    if (startingHits.length > 0)
      (await import('../../data/merge.js')).saveMerged(run.dataDir, 'start', startingHits);
    return await runAndReport(command, settings, run.dataDir);
  } finally {
    run.end();
    pruneDataFolder(settings.dataDir);
  }
}

async function runAndReport(command: string[], settings: Settings, dataDir: string): Promise<number> {
  const build = settings.native ? await import('../../native/command.js') : undefined;
  const finishBuild = build?.startNativeBuild({ ...settings, dataDir });
  const running = runCommand(command, { ...settings, dataDir, globs: compileGlobs(settings) });
  const preparing = import('../reporting.js').then(({ prepareReport }) => prepareReport(settings, dataDir));
  // Even if the reporters fail to load, the command runs to its end and saves its hits.
  preparing.catch(() => {});
  const { status, signal } = await running;
  settleNativeHits(dataDir, settings.root);
  finishBuild?.(warn);
  const reportStatus = await (await preparing)({ command, dataDir });
  // A shell tells a command that was interrupted from one that failed.
  if (signal && !/^SIG(USR1|PIPE)$/.test(signal))
    process.once('exit', () => process.kill(process.pid, signal));
  return status || reportStatus;
}

async function findSubset(settings: Settings): Promise<PreparedSubset> {
  if (settings.diff === undefined && settings.onlyUncovered === undefined) return { startingHits: [] };
  return (await import('../../report/subsets/prepare.js')).makeSubset(settings, warn);
}

/** `--only-uncovered .mincov` must not clean away its own input. */
function holdsEarlierData({ onlyUncovered, dataDir }: Settings): boolean {
  return onlyUncovered !== undefined && (onlyUncovered + sep).startsWith(dataDir + sep);
}

function outerDataDir(): string | undefined {
  try {
    return JSON.parse(process.env.MINCOV_SETTINGS ?? '{}').dataDir;
  } catch {
    return undefined;
  }
}
