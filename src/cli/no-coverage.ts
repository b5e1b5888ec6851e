/** Says why no file was covered. */
import { existsSync, realpathSync } from 'node:fs';
import { createRejecter, type Rejection } from '../config/file-filter.js';
import { isFile } from '../config/find-config.js';
import { defaultSettings, type Settings } from '../config/settings.js';
import { toProjectPath } from '../data/paths.js';
import type { Warning } from '../errors.js';
import type { DetailedCoverage } from '../report/gather/result.js';
import { findSourceFiles } from '../report/gather/unloaded.js';
import { hasWarnedOfFiles } from './messages.js';

/** `command` is absent if the hits were saved earlier. */
export async function explainNoCoverage(
  coverage: DetailedCoverage,
  settings: Settings,
  command?: string[],
): Promise<Warning> {
  return {
    code: 'no-coverage',
    message: `No file was covered: ${await findCause(coverage, settings, command)}`,
  };
}

async function findCause(
  { edited, filtered }: DetailedCoverage,
  settings: Settings,
  command?: string[],
): Promise<string> {
  if (edited.length > 0) return 'every file that ran has changed since.';
  const [leftOut] = filtered;
  if (leftOut) {
    const remap =
      leftOut[1] === 'include'
        ? ' Compiled files are matched by their sources, unless you pass --no-exclude-after-remap.'
        : '';
    return `every file that ran is left out. For one, ${describeRejection(...leftOut, settings)}${remap}`;
  }
  if (hasWarnedOfFiles()) return 'the warnings above say why.';
  if (!command) {
    const state = existsSync(settings.dataDir) ? 'holds no usable hits' : 'does not exist';
    return `${settings.dataDir} ${state}. Run \`mincov <command>\` first, or name the data folder with --temp-dir.`;
  }
  if (
    settings.include.length > 0 &&
    (await findSourceFiles({ ...settings, src: [settings.root] }, () => {})).length === 0
  ) {
    return `--include (${settings.include.join(', ')}) selects no file in ${settings.root}. Patterns are relative to that folder.`;
  }
  const reject = createRejecter(settings);
  for (const script of command.filter((word) => /\.[cm]?[jt]sx?$/.test(word) && isFile(word))) {
    const file = realpathSync(script);
    const rejection = reject(file);
    if (rejection)
      return `no other file of the project was loaded, and ${describeRejection(file, rejection, settings)}`;
  }
  return (
    `no Node process that "${command[0]}" started ran a file of ${settings.root} that mincov could instrument. ` +
    'Files in node_modules and those that --include and --exclude leave out, such as tests, do not count.'
  );
}

function describeRejection(file: string, rejection: Rejection, settings: Settings): string {
  const { root, include, exclude, extensions } = settings;
  const name = toProjectPath(root, file);
  switch (rejection) {
    case 'outside':
      return `${file} is outside the project root, ${root}. Set --cwd, or pass --allow-external.`;
    case 'node_modules':
      return `${name} is in node_modules. Pass --no-exclude-node-modules to cover it.`;
    case 'extension':
      return `${name} has none of the extensions ${extensions.join(', ')}. Add its own with --extension.`;
    case 'include':
      return `${name} does not match --include (${include.join(', ')}).`;
    case 'exclude': {
      const matches = (pattern: string): boolean =>
        createRejecter({ ...settings, include: [], exclude: [pattern] })(file) === 'exclude';
      const pattern = exclude.find(matches);
      if (!pattern) return `${name} matches a "!" pattern of --include.`;
      const isDefault = defaultSettings(root).exclude.join() === exclude.join();
      return isDefault
        ? `${name} matches the default exclude pattern "${pattern}". Any --exclude replaces the defaults.`
        : `${name} matches the exclude pattern "${pattern}".`;
    }
  }
}
