/** Says why no file was covered. */
import { existsSync } from 'node:fs';
import { createRejecter, type Rejection } from '../config/file-filter.js';
import { defaultSettings, type Settings } from '../config/settings.js';
import { toProjectPath } from '../data/paths.js';
import type { Warning } from '../errors.js';
import { readTraces } from '../launch/read-traces.js';
import type { DetailedCoverage } from '../report/gather/result.js';
import { findSourceFiles } from '../report/gather/source-files.js';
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
  return findCauseInRun(settings, command);
}

async function findCauseInRun(settings: Settings, command: string[]): Promise<string> {
  const { root, include, dataDir } = settings;
  if (include.length > 0 && (await findSourceFiles({ ...settings, src: [root] }, () => {})).length === 0)
    return `--include (${include.join(', ')}) selects no file in ${root}. Patterns are relative to that folder.`;
  const traces = readTraces(dataDir);
  if (traces.length === 0) return describeNoProcess(command[0], settings);
  const runner = traces.find((trace) => trace.runner)?.runner;
  if (runner) {
    return (
      `${runner} ran the files itself, and was not started by its own command, which mincov can set up. ` +
      `Add mincov to its config, as docs/${runner.toLowerCase()}.md shows.`
    );
  }
  if (traces.some(({ hasWanted }) => hasWanted))
    return 'the files that were loaded did not run, or hold nothing to measure, as when a hint leaves a file out.';
  const leftOut = findTellingRejection(
    traces.flatMap(({ passedOver }) => passedOver ?? []),
    settings,
  );
  if (leftOut) return `every file that ran is left out. For one, ${describeRejection(...leftOut, settings)}`;
  return `the command ran JavaScript, but loaded no file of ${root} outside node_modules.`;
}

function describeNoProcess(program: string, { native }: Settings): string {
  if (native)
    return `"${program}" ran no program that was built with probes. Clean the build, so that it is made again.`;
  return (
    `no Node process that "${program}" started ran a file under mincov and lived to save its hits, nor did Bun or Deno. ` +
    'One that is started through sudo, ssh or a container, or with both NODE_OPTIONS and PATH replaced, is out of ' +
    'reach: run mincov in there. For C, C++ and Rust, pass --native.'
  );
}

/** That a test is left out surprises nobody, so any other file comes first. */
function findTellingRejection(files: string[], settings: Settings): [string, Rejection] | undefined {
  const reject = createRejecter(settings);
  const rejectByDefault = createRejecter(defaultSettings(settings.root));
  const rank = (file: string): number => ({ exclude: 2, outside: 1 })[String(rejectByDefault(file))] ?? 0;
  const file = files.toSorted((a, b) => rank(a) - rank(b)).find((path) => reject(path));
  return file ? [file, reject(file)!] : undefined;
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
