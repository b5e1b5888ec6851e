/** Turns the text that a load hook caught into the text that runs. */
import { readFileSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { isComponent } from '../../config/default-files.js';
import { createLoadFilter } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import { findSourceMap, readInputSourceMap } from '../../data/source-maps/input-source-map.js';
import { toProjectPath } from '../../data/paths.js';
import type { SourceMap } from '../../data/plan.js';
import { MincovError, type Warn, type Warning } from '../../errors.js';
import { type InstrumentOptions, isInstrumented, type SourceType } from '../../js/options.js';
import { isOutsideChange } from '../../subset/select.js';
import { type Job, recallJob } from './cache.js';
import { withRealBuiltins } from './real-builtins.js';
import { createDependencyTest, createUnchangedTest } from './shortcuts.js';
import type { Trace } from './traces.js';

export interface LoadFacts {
  /** Other code, such as a mock, may have borrowed the file's name. */
  mayBeStandIn?: boolean;
  /** No compiler comes after this hook, so the text is JavaScript, whatever the file is called. */
  isFinal?: boolean;
}

export interface Coverer {
  /** With the file's text, the answer may come sooner. */
  wants(file: string, text?: string): boolean;
  /** A quick no, for most of the files that a program loads. */
  isDependency(file: string): boolean;
  /** For a file that is wanted. Never throws: a file that cannot be covered is named and stays as it is. */
  cover(text: string, file: string, sourceType?: SourceType, facts?: LoadFacts): string;
  /** What has been asked about so far. */
  readonly trace: Trace;
}

/** A test runner's integration sets this, for the files that are the runner's own business. */
const LEAVES_ALONE = Symbol.for('mincov.leavesAlone');
const PASSED_OVER_LIMIT = 20;

/** `run` does what `runJob` does, on whichever thread suits the runtime. */
export function createCoverer(settings: Settings, run: (job: Job) => string, warn: Warn): Coverer {
  const filter = createLoadFilter(settings);
  const isDependency = createDependencyTest(settings);
  const isPlainlyUnchanged = createUnchangedTest(settings);
  const passedOver: string[] = [];
  const trace: Trace = { passedOver };
  // A file can pass two hooks, with a compiler between them. What the first left alone stays so.
  const leftAlone = new Set<string>();
  const instrument = (loaded: Loaded): string => {
    const { text, file } = loaded;
    trace.hasWanted = true;
    if (isUnchanged(text, file, settings) || isInstrumented(text)) return text;
    const job = describeJob(loaded, settings, leftAlone, warn);
    if (!job) return text;
    const code = recallJob(job) ?? run(job);
    if (code === text) leftAlone.add(file);
    return code;
  };
  const wants = (file: string): boolean => {
    if (filter(file)) return !Reflect.get(process, LEAVES_ALONE)?.(file);
    if (passedOver.length < PASSED_OVER_LIMIT && !file.includes('node_modules') && isAbsolute(file))
      passedOver.push(file);
    return false;
  };
  return {
    trace,
    isDependency,
    wants(file, text) {
      if (isDependency(file) || (text !== undefined && isPlainlyUnchanged(file, text))) return false;
      return withRealBuiltins(() => wants(file));
    },
    cover: (text, file, sourceType, { mayBeStandIn, isFinal } = {}) =>
      withRealBuiltins(() => {
        try {
          return instrument({ text, file, sourceType, isFinal });
        } catch (error) {
          if (mayBeStandIn && error instanceof MincovError && error.code === 'no-source-map') return text;
          leftAlone.add(file);
          warn(describeFailure(error as Error, toProjectPath(settings.root, file)));
          return text;
        }
      }),
  };
}

function describeFailure(error: Error, path: string): Warning {
  if (error instanceof MincovError)
    return { code: error.code, message: `${error.message} The file ran without coverage.` };
  const cause = error.message.replace(/\.$/, '');
  return { code: 'not-instrumented', message: `${path} ran without coverage: ${cause}.` };
}

/** Whether neither the file nor any of its sources is part of the change. */
function isUnchanged(text: string, file: string, { root, subset }: Settings): boolean {
  if (!subset) return false;
  const path = toProjectPath(root, file);
  if (!isOutsideChange(subset, { path })) return false;
  const sourceMap = findSourceMap(text, file);
  return !sourceMap || isOutsideChange(subset, { path, sourceMap });
}

interface Loaded {
  text: string;
  file: string;
  sourceType: SourceType | undefined;
  isFinal: boolean | undefined;
}

function describeJob(
  { text: source, file, isFinal, sourceType = guessSourceType(source, file) }: Loaded,
  settings: Settings,
  leftAlone: Set<string>,
  warn: Warn,
): Job | undefined {
  const { root, dataDir, cache, exits, measure, placement, ignoreClassMethods, subset } = settings;
  const path = toProjectPath(root, file);
  const options: InstrumentOptions = {
    path,
    sourceType,
    exits,
    measure,
    placement,
    ignoreClassMethods,
    subset,
  };
  const onDisk = readIfPresent(file);
  const isAsWritten = onDisk !== undefined && isSameText(onDisk, source);
  if ((isFinal || !isAsWritten) && /\.[cm]?tsx?$/.test(file)) options.language = 'jsx';
  if (isAsWritten) {
    // A later hook sees it compiled.
    if (isComponent(file)) return undefined;
    const inputSourceMap = settings.sourceMap ? readInputSourceMap(source, file, warn) : undefined;
    // Probes move columns, which would send stack traces through the old map to the wrong lines.
    const withMap = inputSourceMap !== undefined && process.sourceMapsEnabled;
    return { source, options: { ...options, inputSourceMap }, dataDir, cache, withMap };
  }
  const map = readInputSourceMap(source, file);
  if (leftAlone.has(file) || (onDisk === undefined && !map)) return undefined;
  if (!map) throw changedWithoutMap(path);
  options.inputSourceMap = withOwnText(map, file, onDisk);
  return { source, original: onDisk, options, dataDir, cache, withMap: true };
}

/** A byte-order mark or CRLF moves no location. */
function isSameText(one: string, other: string): boolean {
  const plain = (text: string): string => text.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  return one === other || plain(one) === plain(other);
}

/** Compilers drop comments, so ignore hints have to come from the source's text. */
function withOwnText(map: SourceMap, file: string, text: string | undefined): SourceMap {
  const contentOf = (source: string | null, index: number): string | null =>
    map.sourcesContent?.[index] ?? (source === basename(file) ? (text ?? null) : null);
  return { ...map, sourcesContent: map.sources.map(contentOf) };
}

function changedWithoutMap(path: string): MincovError {
  return new MincovError(
    'no-source-map',
    `A load hook changed ${path} and gave no source map, so its lines are unknown. Turn on inline source maps in that hook.`,
  );
}

/** A wrong guess only costs time: the instrumenter then tries the other kind. */
function guessSourceType(text: string, file: string): SourceType {
  if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === 'm' ? 'module' : 'commonjs';
  return /^\s*(import[\s{*"']|export[\s{*])/m.test(text) ? 'module' : 'commonjs';
}

function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
