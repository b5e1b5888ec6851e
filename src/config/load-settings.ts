/** Combines defaults, config files and flags, in that order of strength. */
import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatWarning, MincovError, type Warn } from '../errors.js';
import { checkConfig, resolveConfig } from './check-config.js';
import { DEFAULT_EXTENSIONS } from './default-files.js';
import { findConfigs, findRoot, isFile } from './find-config.js';
import type { Config } from './options.js';
import { defaultSettings, MEASURED, METRICS, type Settings } from './settings.js';

export interface LoadContext {
  /** Where the search for the project starts, and what folders in the overrides are relative to. */
  cwd?: string;
  /** The default writes to standard error. */
  warn?: Warn;
}

/** `overrides` are named like the flags, in camel case, and are checked like a config file. */
export async function loadSettings(overrides: Config = {}, context: LoadContext = {}): Promise<Settings> {
  return toSettings(await loadConfig(overrides, context));
}

export type ProjectConfig = Config & { cwd: string };

/** The options that were set anywhere, with `cwd` as the project root. */
export async function loadConfig(overrides: Config, context: LoadContext): Promise<ProjectConfig> {
  const { cwd = process.cwd(), warn = (warning) => process.stderr.write(formatWarning(warning)) } = context;
  const given = checkConfig(overrides, 'The options for mincov', warn, true);
  const start = realFolder(resolve(cwd, given.cwd ?? '.'));
  const root = given.cwd ? start : findRoot(start);
  const chosen = given.config && locateChosen(given.config, [cwd, root]);
  const config: Config = {};
  for (const source of await findConfigs(root, chosen, warn)) {
    const layer = await resolveConfig(source, warn);
    if (source.tool === 'c8') config.excludeAfterRemap ??= false;
    Object.assign(config, source.tool === 'c8' ? layer : withJsExtension(layer));
  }
  return {
    ...config,
    ...withJsExtension(given),
    ...resolveFolders(given, start),
    cwd: config.cwd && !given.cwd ? realFolder(config.cwd) : root,
  };
}

export function toSettings(config: ProjectConfig): Settings {
  const settings = defaultSettings(config.cwd);
  const { tempDir, ...folders } = resolveFolders(config, config.cwd);
  const values: Record<string, unknown> = {
    ...config,
    ...folders,
    dataDir: tempDir,
    nativeExits: config.exits,
    reporters: config.reporter && [...new Set(config.reporter.flatMap((names) => names.split(',')))],
    include: config.include?.filter(Boolean).map(toPosixPattern),
    exclude: config.exclude?.filter(Boolean).map(toPosixPattern),
    extensions: config.extension
      ?.flatMap((list) => list.split(','))
      .map((name) => name.replace(/^\*?\.?/, '.')),
    checkCoverage: config[100] || config.checkCoverage,
  };
  for (const key of [...Object.keys(settings), 'diff', 'onlyUncovered'])
    if (values[key] !== undefined) Object.assign(settings, { [key]: values[key] });
  for (const metric of METRICS) {
    const isMeasured = MEASURED[settings.measure].includes(metric);
    settings.thresholds[metric] =
      config[100] && isMeasured ? 100 : (config[metric] ?? (isMeasured ? settings.thresholds[metric] : 0));
  }
  return settings;
}

/** In a glob a backslash escapes the next character, but before a name or `*` it is a Windows separator. */
function toPosixPattern(pattern: string): string {
  return pattern.replace(/\\(?![()[\]{}!?+@|])/g, '/');
}

/** nyc's extensions come on top of `.js`; c8's replace it. A list with no kind of script in it adds to the defaults. */
function withJsExtension(config: Config): Config {
  if (!config.extension?.length) return config;
  const namesScripts = /(^|[.,])[cm]?[jt]sx?(,|$)/.test(config.extension.join());
  return { ...config, extension: [...(namesScripts ? ['.js'] : DEFAULT_EXTENSIONS), ...config.extension] };
}

function resolveFolders({ tempDir, reportDir, src, onlyUncovered }: Config, base: string): Config {
  const locate = (folder: string): string => resolve(base, folder.replaceAll('\\', '/'));
  return {
    ...(tempDir && { tempDir: locate(tempDir) }),
    ...(reportDir && { reportDir: locate(reportDir) }),
    ...(onlyUncovered && { onlyUncovered: locate(onlyUncovered) }),
    ...(src && { src: src.map(locate) }),
  };
}

function locateChosen(name: string, folders: string[]): string {
  const file = folders.map((folder) => resolve(folder, name)).find(isFile);
  if (file) return file;
  throw new MincovError('bad-config', `There is no config file ${resolve(folders[0], name)}.`);
}

/** Node names modules by their real paths, so the root must be one too. */
function realFolder(folder: string): string {
  try {
    if (statSync(folder).isDirectory()) return realpathSync(folder);
  } catch {
    // Reported below, like a file.
  }
  throw new MincovError('bad-config', `The project root ${folder} is not a folder.`);
}
