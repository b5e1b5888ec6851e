/** Adds probes to one file, before or after its transformer compiles it. */
import { createRequire } from 'node:module';
import type { TransformedSource } from '@jest/transform';
import type remappingFunction from '@jridgewell/remapping';
import { readInputSourceMap } from '../../data/source-maps/input-source-map.js';
import type { Plan, SourceMap } from '../../data/plan.js';
import { MincovError } from '../../errors.js';
import type * as instrumenter from '../../js/instrument.js';
import { type InstrumentOptions, isInstrumented } from '../../js/options.js';
import { uncoveredWarning } from '../runner-options.js';
import { type Compiled, prepend, readCompiled, withoutMapComment } from './compiled.js';
import { warningCode } from './sandbox.js';

export interface FileRequest {
  source: string;
  file: string;
  options: InstrumentOptions;
  /** Whether a file that names a source map is reported under its sources. */
  followsMap: boolean;
  /** The statements that tell the sandbox about the plan. */
  announce(plan: Plan): string;
}

/** The text for the transformer to compile, and what to do with its output. */
export interface FileJob {
  input: string;
  finish(output: TransformedSource): TransformedSource;
}

// A run from Jest's cache never loads the parser.
const require = createRequire(import.meta.url);
const instrument: typeof instrumenter.instrument = (...args) =>
  require('../../js/instrument.js').instrument(...args);
const remapping: typeof remappingFunction = (...args) => require('@jridgewell/remapping')(...args);

/** The order in which babel-jest runs Istanbul. Syntax that only Babel knows, such as Flow, goes the other way. */
export function instrumentFirst(request: FileRequest): FileJob {
  const { source, file, options, followsMap, announce } = request;
  if (!/\.([cm]?[jt]s|[jt]sx)$/.test(file) || isInstrumented(source)) return compileFirst(request);
  try {
    const ownMap = readInputSourceMap(source, file);
    const inputSourceMap = followsMap ? ownMap : undefined;
    const { code, plan, sourceMap } = instrument(source, { ...options, inputSourceMap });
    if (plan.files.length === 0) return { input: source, finish: (output) => output };
    const finish = (output: TransformedSource) => {
      const compiled = readCompiled(output, file);
      // Stack traces lead to the sources, whatever the report does.
      const probed = ownMap && !followsMap ? compose(sourceMap(), ownMap) : sourceMap();
      return prepend(announce(plan), { code: compiled.code, map: compose(compiled.map, probed) });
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
      return prepend(warningCode(uncoveredWarning(error)), compiled);
    }
  };
  return { input: request.source, finish };
}

function instrumentCompiled(compiled: Compiled, request: FileRequest): TransformedSource | undefined {
  const { options, announce } = request;
  const { code, plan, sourceMap } = instrument(compiled.code, {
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
