import { existsSync, realpathSync, rmSync } from 'node:fs';
import { basename, extname, join, relative, resolve, sep } from 'node:path';
import { isComponent } from '../../config/default-files.js';
import { createLoadFilter } from '../../config/file-filter.js';
import { loadConfig, toSettings } from '../../config/load-settings.js';
import { COPY_OPTIONS, DATA_OPTIONS, FILTER_OPTIONS, OTHER_OPTIONS } from '../../config/options.js';
import { type Config, INSTRUMENT_OPTIONS, UNCOVERED_OPTIONS } from '../../config/options.js';
import type { Settings } from '../../config/settings.js';
import { listFolder } from '../../data/data-folder.js';
import { isFolder } from '../../data/merge.js';
import { markOrigin } from '../../data/origins.js';
import { countItems, type Plan } from '../../data/plan.js';
import { count, readText } from '../../data/text.js';
import { MincovError } from '../../errors.js';
import { isInstrumented } from '../../js/options.js';
import { prepareSubset } from '../../report/subsets/prepare.js';
import { parseFlags, usageError } from '../flags.js';
import { copyUntouched, type CopyOptions, instrumentFile } from '../instrument-file.js';
import { inform, warn } from '../messages.js';
import { createProgress } from '../progress.js';

const INSTRUMENT = {
  usage: 'mincov instrument <input> [output] [options]',
  summary:
    'Writes an instrumented copy of a script, a folder or a .wasm module, and saves its plans in the data\n' +
    'folder. With no output, a script goes to standard output.',
  flags: {
    ...INSTRUMENT_OPTIONS,
    ...UNCOVERED_OPTIONS,
    sourceType: {
      type: 'string',
      choices: ['module', 'commonjs', 'script'],
      description: 'How scripts will load',
    },
    wasm: { type: 'boolean', description: 'Also instrument the .wasm modules in a folder' },
    ...COPY_OPTIONS,
    ...FILTER_OPTIONS,
    ...DATA_OPTIONS,
  },
  ignored: OTHER_OPTIONS,
  positionals: [1, 2],
} as const;

export async function main(args: string[]): Promise<number> {
  const { flags, positionals } = parseFlags(args, INSTRUMENT);
  const { sourceType, ...overrides } = flags;
  const config = await loadConfig(overrides, { warn });
  const settings = await prepareSubset(toSettings({ ...config, diff: undefined }), warn);
  const options = { ...config, sourceType, settings };
  const hasFolder = isFolder(positionals[0]);
  const input = realpathSync(positionals[0]);
  const output = chooseOutput(input, positionals[1], hasFolder, config);
  const made = hasFolder
    ? await instrumentFolder(input, output!, options)
    : [await instrumentFile(input, output, options)];
  const plans = made.filter((plan): plan is Plan => plan !== undefined);
  if (plans.length > 0) markOrigin(settings.dataDir, settings.root);
  const probes = plans.reduce((sum, plan) => sum + plan.probes, 0);
  const items = plans.flatMap(({ files }) => files).reduce((sum, file) => sum + countItems(file), 0);
  inform(
    `Instrumented ${count(plans.length, 'file')} with ${count(probes, 'probe')} for ${count(items, 'item')}. ` +
      `Reports need the plans in ${options.settings.dataDir}.`,
  );
  return 0;
}

/** Undefined for standard output. */
function chooseOutput(
  input: string,
  given: string | undefined,
  hasFolder: boolean,
  { inPlace }: Config,
): string | undefined {
  if (given === undefined) {
    if (inPlace) return input;
    if (hasFolder || extname(input) === '.wasm')
      throw usageError(INSTRUMENT, 'Name the output, or pass --in-place.');
    return undefined;
  }
  const exists = existsSync(given);
  const place = exists ? realpathSync(given) : resolve(given);
  const namesFolder = exists
    ? isFolder(given)
    : /[\\/]$/.test(given) || (!extname(given) && extname(input) !== '');
  const output = !hasFolder && namesFolder ? join(place, basename(input)) : place;
  if (output === input && !inPlace) {
    throw usageError(INSTRUMENT, `The output would overwrite ${input}. Pass --in-place if you mean that.`);
  }
  return output;
}

async function instrumentFolder(
  input: string,
  output: string,
  options: CopyOptions,
): Promise<(Plan | undefined)[]> {
  const { settings, completeCopy, exitOnError } = options;
  const isSelected = createSelector(settings);
  const files = [...walk(input, [output, settings.dataDir])].sort();
  const selected = new Set(files.filter(isSelected));
  if (selected.size === 0) {
    throw new MincovError(
      'no-coverage',
      `${input} holds no file that --include, --exclude and --extension select.`,
    );
  }
  const targetOf = (file: string): string => join(output, relative(input, file));
  if (output !== input) refuseOverwriting(files, (completeCopy ? files : [...selected]).map(targetOf));
  if (options.delete && output !== input) removeInstrumented(output, input);
  // First, so that a new source map replaces the copy of an old one.
  if (completeCopy) for (const file of files) if (!selected.has(file)) copyUntouched(file, targetOf(file));
  const progress = createProgress();
  const plans: (Plan | undefined)[] = [];
  for (const file of selected) {
    const plan = await instrumentFile(file, targetOf(file), options).catch((error) => {
      const isFatal = !(error instanceof MincovError) || ['unwritable', 'disk-full'].includes(error.code);
      if (isFatal || exitOnError) throw error;
      warn(error);
      copyUntouched(file, targetOf(file));
      return undefined;
    });
    plans.push(plan);
    progress?.('Instrumenting', plans.length, selected.size);
  }
  return plans;
}

/** With an output above the input, as in `instrument lib .`, the copy of `lib/lib/a.js` is `lib/a.js`. */
function refuseOverwriting(inputs: string[], targets: string[]): void {
  const taken = new Set(inputs);
  const clash = targets.find((target) => taken.has(target));
  if (clash) throw usageError(INSTRUMENT, `The output would overwrite ${clash}. Choose another folder.`);
}

/** The folder was named on purpose, so it may lie outside the root. */
function createSelector(settings: Settings): (file: string) => boolean {
  const extensions = [...settings.extensions, ...(settings.wasm ? ['.wasm'] : [])];
  const filter = createLoadFilter({ ...settings, extensions, allowExternal: true });
  // A component gets its probes from a bundler plugin, after its compiler.
  return (file) => !isComponent(file) && filter(file);
}

function* walk(folder: string, skipped: string[]): Generator<string> {
  for (const entry of listFolder(folder)) {
    if (skipped.includes(entry.path) || entry.path.endsWith(`${sep}.git`)) continue;
    if (entry.isFolder) yield* walk(entry.path, skipped);
    else yield entry.path;
  }
}

/** nyc removes the whole folder. Removing only our own output cannot cost anyone a file. */
function removeInstrumented(output: string, input: string): void {
  const scripts = [...walk(output, [input])].filter((file) => /\.[cm]?[jt]sx?$/.test(file));
  for (const file of scripts) if (isInstrumented(readText(file))) rmSync(file);
}
