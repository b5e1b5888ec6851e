/** The settings that a wrapper works by, and where its warnings go. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findSourcesOfBuild } from '../../config/build-folder.js';
import type { Settings } from '../../config/settings.js';
import { isCrowded } from '../../data/native-plans.js';
import { saveWarning } from '../../data/store.js';
import { formatWarning, type Warning } from '../../errors.js';
import { isInside } from '../source-filter.js';

const ROOT_MARK = /^(package\.json$|\.mincovrc|mincov\.config\.)/;
const MAKEFILES = ['Makefile', 'makefile', 'GNUmakefile'];

/** Those of the mincov command that runs the build, if there is one. */
export function commandSettings(): Settings | undefined {
  const json = process.env.MINCOV_SETTINGS;
  return json ? JSON.parse(json) : undefined;
}

export async function settingsFor(source: string): Promise<Settings> {
  const given = commandSettings();
  if (given) return given;
  const [{ loadSettings }, { findRoot }] = await Promise.all([
    import('../../config/load-settings.js'),
    import('../../config/find-config.js'),
  ]);
  const cwd = process.cwd();
  const isMarked = findRoot(cwd) !== cwd || readdirSync(cwd).some((name) => ROOT_MARK.test(name));
  const start = isMarked ? cwd : guessProject(cwd, source);
  // The report repeats what is wrong with the config.
  return loadSettings({}, { cwd: start, warn: () => {} });
}

/** A project without a config file has nothing that marks its root. */
function guessProject(cwd: string, source: string): string {
  if (findSourcesOfBuild(cwd)) return cwd;
  const holds = (folder: string, names: string[]): boolean =>
    names.some((name) => existsSync(join(folder, name)));
  let [project, outerMakes] = [cwd, Number(process.env.MAKELEVEL ?? 0) - 1];
  for (
    let folder = cwd;
    !isCrowded(folder) && !holds(project, ['.git', '.mincov']);
    folder = dirname(folder)
  ) {
    if (folder !== cwd && holds(folder, MAKEFILES) && outerMakes-- > 0) project = folder;
  }
  if (holds(project, [...MAKEFILES, '.git'])) return project;
  let common = project;
  while (!isInside(common, source)) common = dirname(common);
  return isCrowded(common) ? project : common;
}

/** Builds look at what a compiler prints, so under the command a warning waits for the report. */
export function warn(warning: Warning): void {
  const settings = commandSettings();
  try {
    if (settings) return saveWarning(settings.dataDir, warning);
  } catch {
    // Printed instead.
  }
  process.stderr.write(formatWarning(warning));
}
