import { compileGlobs } from '../../config/globs.js';
import { RUN_AND_REPORT_OPTIONS, OTHER_OPTIONS } from '../../config/options.js';
import type { Settings } from '../../config/settings.js';
import { cleanDataFolder, prepareDataFolder } from '../../data/data-folder.js';
import { runCommand } from '../../launch/run-command.js';
import { parseFlags, usageError } from '../flags.js';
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
  const settings = await settingsForReport(flags);
  prepareDataFolder(settings.dataDir);
  if (settings.clean && !isInsideRun(settings)) cleanDataFolder(settings.dataDir);

  const running = runCommand(command, { ...settings, globs: compileGlobs(settings) });
  const preparing = import('../reporting.js').then(({ prepareReport }) => prepareReport(settings));
  // Even if the reporters fail to load, the command runs to its end and saves its hits.
  preparing.catch(() => {});
  const { status, signal } = await running;
  const reportStatus = await (await preparing)(command);
  // A shell tells a command that was interrupted from one that failed.
  if (signal && !/^SIG(USR1|PIPE)$/.test(signal))
    process.once('exit', () => process.kill(process.pid, signal));
  return status || reportStatus;
}

/** Whether an outer mincov, as in `mincov npm test`, is collecting into the same folder. */
function isInsideRun({ dataDir }: Settings): boolean {
  return process.env.MINCOV_SETTINGS?.includes(`"dataDir":${JSON.stringify(dataDir)}`) ?? false;
}
