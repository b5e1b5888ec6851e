import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadSettings } from '../../config/load-settings.js';
import { DATA_OPTIONS, FILTER_OPTIONS, OTHER_OPTIONS } from '../../config/options.js';
import type { Settings } from '../../config/settings.js';
import type { StoredHits } from '../../data/hits.js';
import type { IstanbulFile } from '../../data/import-istanbul.js';
import { isFolder, type Merged, readInputs, saveMerged } from '../../data/merge.js';
import { markOrigin } from '../../data/origins.js';
import { saveWarning, writeAtomically } from '../../data/store.js';
import { count, readText } from '../../data/text.js';
import { MincovError, type Warn, type Warning } from '../../errors.js';
import { buildCoverage } from '../../report/gather/assemble.js';
import { isGap } from '../../report/gather/gaps.js';
import { parseFlags, usageError } from '../flags.js';
import { inform, warn } from '../messages.js';
import { createProgress } from '../progress.js';

const MERGE = {
  usage: 'mincov merge <input…> [options]',
  summary:
    'Adds data folders, saved snapshots and Istanbul JSON to the data folder, for `mincov report`.\n' +
    'As with nyc, `mincov merge <folder> <file.json>` writes Istanbul JSON instead.',
  flags: {
    output: {
      type: 'string',
      short: 'o',
      value: 'path',
      description: 'Another data folder, or a .json file for Istanbul JSON',
    },
    ...DATA_OPTIONS,
    ...FILTER_OPTIONS,
  },
  ignored: OTHER_OPTIONS,
  positionals: [1, Infinity],
} as const;

export async function main(args: string[]): Promise<number> {
  const { flags, positionals } = parseFlags(args, MERGE);
  const { output: chosen, ...overrides } = flags;
  const settings = await loadSettings(overrides, { warn });
  const { inputs, output } = chosen
    ? { inputs: positionals, output: chosen }
    : findOutput(positionals, settings);
  const said: Warning[] = [];
  const note: Warn = (warning) => {
    said.push(warning);
    warn(warning);
  };
  const merged = readInputs(inputs, { ...settings, warn: note, progress: createProgress() });
  const { hits, files, unusable } = merged;
  if (hits.length === 0) {
    throw new MincovError(
      'no-coverage',
      `There are no usable hits in ${inputs.join(', ')}, so nothing was written.`,
    );
  }
  if (isJsonName(output)) await writeIstanbulJson(hits, output, settings);
  else writeDataFolder(resolve(output), settings.root, merged, said);
  inform(`Merged ${count(files, 'file')} into ${output}.`);
  if (unusable.length > 0)
    throw new MincovError('no-coverage', `There was no coverage data in ${unusable.join(', ')}.`);
  return 0;
}

/** What the inputs lacked, the output lacks too, and must say so when it meets a threshold. */
function writeDataFolder(dataDir: string, root: string, { hits, unpaired }: Merged, said: Warning[]): void {
  markOrigin(dataDir, root);
  saveMerged(dataDir, 'merged', hits, unpaired);
  // Hits with no plan speak for themselves, and only until the plan is supplied.
  const isOfPlan = ({ code, message }: Warning): boolean =>
    code === 'missing-plan' || /[\\/]plans[\\/][0-9a-f]{20}\.json/.test(message);
  for (const warning of said) if (isGap(warning) && !isOfPlan(warning)) saveWarning(dataDir, warning);
}

function isJsonName(path: string): boolean {
  return /\.json$/i.test(path);
}

/** In nyc's form the output follows the folder. Someone's data must never be taken for it and overwritten. */
function findOutput(paths: string[], { dataDir }: Settings): { inputs: string[]; output: string } {
  const [inputs, last] = [paths.slice(0, -1), paths.at(-1)!];
  if (inputs.length === 0 && resolve(last) === dataDir) return { inputs: paths, output: 'coverage.json' };
  if (inputs.length === 0 || !isJsonName(last) || !inputs.every(isFolder))
    return { inputs: paths, output: dataDir };
  if (!existsSync(last)) return { inputs, output: last };
  const text = readText(last);
  if (text.includes('"mincovSource":') || /^\s*(\{\})?\s*$/.test(text)) return { inputs, output: last };
  if (inputs.length > 1 || text.includes('mincov-hits')) return { inputs: paths, output: dataDir };
  throw usageError(
    MERGE,
    `${last} could be an input or the output. To merge it, name it first. To replace it, write --output ${last}`,
  );
}

async function writeIstanbulJson(hits: StoredHits[], file: string, settings: Settings): Promise<void> {
  const { map, hashes } = await buildCoverage(hits, { ...settings, all: false }, warn);
  const entries = map.files().map((path): [string, IstanbulFile] => {
    return [path, { ...map.fileCoverageFor(path).data, mincovSource: hashes.get(path) ?? null }];
  });
  writeAtomically(resolve(file), JSON.stringify(Object.fromEntries(entries)));
}
