/** Where a build's plans go, and which items get probes. */
import { loadSettings } from '../../config/load-settings.js';
import type { Settings } from '../../config/settings.js';
import { prepareDataFolder } from '../../data/data-folder.js';
import { markOrigin } from '../../data/origins.js';
import { isInside } from '../../data/paths.js';
import { formatWarning } from '../../errors.js';
import { prepareSubset } from '../../report/subsets/prepare.js';
import type { PluginOptions } from './options.js';

/**
 * A build under the `mincov` command is part of that run, even in a package below its root: it takes the run's
 * root, data folder and subset. One that names a folder of its own is meant for elsewhere.
 */
export async function settingsOfBuild(
  options: PluginOptions,
  cwd: string,
): Promise<{ own: Settings; settings: Settings }> {
  const own = await loadSettings(options, { cwd });
  const run: Settings | undefined = JSON.parse(process.env.MINCOV_SETTINGS || 'null') ?? undefined;
  const joins =
    run && isInside(run.root, own.root) && (!options.tempDir || isInside(own.dataDir, run.dataDir));
  const settings = joins ? { ...own, root: run.root, dataDir: run.dataDir, subset: run.subset } : own;
  return { own, settings };
}

/** `diff` in a config file is for runs and reports: a build that outlives the change must measure everything. */
export function prepareBuild(settings: Settings): Promise<Settings> {
  prepareDataFolder(settings.dataDir);
  markOrigin(settings.dataDir, settings.root);
  return prepareSubset({ ...settings, diff: undefined }, (warning) =>
    process.stderr.write(formatWarning(warning)),
  );
}
