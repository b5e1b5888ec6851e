/** Adds probes to one file, before or after its transformer compiles it. */
import { createRequire } from 'node:module';
import type { TransformedSource } from '@jest/transform';
import type remappingFunction from '@jridgewell/remapping';
import { readInputSourceMap } from '../../data/source-maps/input-source-map.js';
import type { SourceMap } from '../../data/plan.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { MincovError, type Warning } from '../../errors.js';
import { loadInstrumenter } from '../../js/load.js';
import { type InstrumentOptions, isInstrumented } from '../../js/options.js';
import { isScript, uncoveredWarning } from '../runner-options.js';
import { type Compiled, prepend, readCompiled, withoutMapComment } from './compiled.js';

export interface FileRequest {
  source: string;
  file: string;
  options: InstrumentOptions;
  /** Whether a file that names a source map is reported under its sources. */
  followsMap: boolean;
  /** The statements that tell the sandbox about the plan. */
  announce(plan: StoredPlan): string;
  /** Those that tell it why there is none. */
  announceFailure(warning: Warning): string;
  /** Those that tell it of a lesser trouble. */
  announceWarning?(warning: Warning): string;
}

/** The text for the transformer to compile, and what to do with its output. */
export interface FileJob {
  input: string;
  finish(output: TransformedSource): TransformedSource;
}

/** Babel runs such a file, and puts the result in its place. */
const RUNS_AT_BUILD = /^\s*\/[/*]\s*@?(preval|codegen)\b/m;

// A run from Jest's cache never needs this.
const require = createRequire(import.meta.url);
const remapping: typeof remappingFunction = (...args) => require('@jridgewell/remapping')(...args);

/** The order in which babel-jest runs Istanbul. Syntax that only Babel knows, such as Flow, goes the other way. */
export function instrumentFirst(request: FileRequest): FileJob {
  const { source, file, options, followsMap, announce } = request;
  if (!isScript(file) || isInstrumented(source) || RUNS_AT_BUILD.test(source)) return compileFirst(request);
  try {
    const warnings: Warning[] = [];
    const ownMap = readInputSourceMap(source, file, (warning) => followsMap && warnings.push(warning));
    const inputSourceMap = followsMap ? ownMap : undefined;
    const { code, plan, sourceMap } = loadInstrumenter().instrumentForStorage(source, {
      ...options,
      inputSourceMap,
    });
    if (plan.files.length === 0) return { input: source, finish: (output) => output };
    const finish = (output: TransformedSource) => {
      const compiled = readCompiled(output, file);
      // Stack traces lead to the sources, whatever the report does.
      const probed = ownMap && !followsMap ? compose(sourceMap(), ownMap) : sourceMap();
      const head = [announce(plan), ...warnings.map((warning) => request.announceWarning?.(warning))].join(
        '',
      );
      return prepend(head, { code: compiled.code, map: compose(compiled.map, probed) });
    };
    return { input: withoutMapComment(code), finish };
  } catch (error) {
    if (error instanceof MincovError) return compileFirst(request);
    throw error;
  }
}

/** The order in which Jest runs Istanbul for other transformers. A type checker must not see the probes. */
export function compileFirst(request: FileRequest): FileJob {
  const finish = (output: TransformedSource) => {
    if (isInstrumented(output.code)) return output;
    const compiled = readCompiled(output, request.file);
    try {
      return instrumentCompiled(compiled, request) ?? output;
    } catch (error) {
      return prepend(request.announceFailure(uncoveredWarning(error)), compiled);
    }
  };
  return { input: request.source, finish };
}

function instrumentCompiled(compiled: Compiled, request: FileRequest): TransformedSource | undefined {
  const { options, announce } = request;
  const { code, plan, sourceMap } = loadInstrumenter().instrumentForStorage(compiled.code, {
    ...options,
    language: 'js',
    inputSourceMap: compiled.map,
  });
  if (plan.files.length === 0) return undefined;
  return prepend(announce(plan), { code, map: sourceMap() });
}

function compose(later: SourceMap | undefined, earlier: SourceMap): SourceMap {
  if (!later) return earlier;
  if (later.sources.length > 1) return later;
  return remapping([JSON.stringify(later), JSON.stringify(earlier)], () => null) as SourceMap;
}
