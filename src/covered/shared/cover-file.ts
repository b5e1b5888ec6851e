/** Turns the text that a load hook caught into the text that runs. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { createLoadFilter } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import { hashSource } from '../../data/hash.js';
import { readInputSourceMap } from '../../data/source-maps/input-source-map.js';
import { toProjectPath } from '../../data/paths.js';
import type { SourceMap } from '../../data/plan.js';
import { MincovError, type Warn } from '../../errors.js';
import { type InstrumentOptions, isInstrumented, type SourceType } from '../../js/options.js';
import { isOutsideChange } from '../../subset/select.js';
import type { Helper } from '../node/helper.js';
import { type Job, recallJob } from './cache.js';
import { withRealBuiltins } from './real-builtins.js';

export interface Coverer {
  wants(file: string): boolean;
  /** For a file that is wanted. Never throws: a file that cannot be covered is named and stays as it is. */
  cover(text: string, file: string, sourceType?: SourceType): string;
}

export function createCoverer(settings: Settings, helper: Helper, warn: Warn): Coverer {
  const filter = createLoadFilter(settings);
  // A file can pass two hooks, with a compiler between them. What the first left alone stays so.
  const leftAlone = new Set<string>();
  const instrument = (text: string, file: string, sourceType?: SourceType): string => {
    const job = describeJob(text, file, sourceType ?? guessSourceType(text, file), settings, leftAlone);
    if (!job) return text;
    const code = recallJob(job) ?? helper.call({ kind: 'instrument', job });
    if (code === text) leftAlone.add(file);
    return code;
  };
  return {
    wants: (file) => withRealBuiltins(() => filter(file)),
    cover(text, file, sourceType) {
      try {
        return isInstrumented(text) ? text : withRealBuiltins(() => instrument(text, file, sourceType));
      } catch (error) {
        const { message } = error as Error;
        const path = toProjectPath(settings.root, file);
        warn(
          error instanceof MincovError
            ? { code: error.code, message: `${message} The file ran without coverage.` }
            : {
                code: 'not-instrumented',
                message: `${path} ran without coverage: ${message.replace(/\.$/, '')}.`,
              },
        );
        return text;
      }
    },
  };
}

function describeJob(
  source: string,
  file: string,
  sourceType: SourceType,
  settings: Settings,
  leftAlone: Set<string>,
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
  const isCompiled = onDisk !== source && (onDisk === undefined || hashSource(onDisk) !== hashSource(source));
  const map = isCompiled || settings.sourceMap ? readInputSourceMap(source, file) : undefined;
  if (isCompiled) {
    if (leftAlone.has(file) || (onDisk === undefined && !map)) return undefined;
    if (!map) throw changedWithoutMap(path);
    if (onDisk !== undefined) options.sourceHash = hashSource(onDisk);
  }
  options.inputSourceMap = map && isCompiled ? withOwnText(map, file, onDisk) : map;
  if (isOutsideChange(subset, { path, sourceMap: map })) return undefined;
  // Probes move columns, which would send stack traces through the old map to the wrong lines.
  const withMap = map !== undefined && (isCompiled || process.sourceMapsEnabled);
  return { source, options, dataDir, cache, withMap };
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
