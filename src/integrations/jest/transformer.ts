/** A Jest transformer that wraps the project's own, and instruments in place of Istanbul. */
import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { AsyncTransformer, TransformOptions } from '@jest/transform';
import { hashSource, planId } from '../../data/hash.js';
import { toProjectPath } from '../../data/paths.js';
import { MincovError } from '../../errors.js';
import type { ProbeOptions } from '../runner-options.js';
import { isUntouched } from '../untouched.js';
import { andThen, type Eventually } from './eventually.js';
import { compileFirst, type FileJob, type FileRequest, instrumentFirst } from './file-job.js';
import {
  type InnerTransformer,
  loadTransformer,
  loadTransformerSync,
  noTransformer,
  parseTransformer,
} from './inner-transformer.js';
import type { TransformerOptions } from './options.js';

/** Raise this with any change to the code that this folder adds to a file: Jest's cache outlives upgrades. */
const OUTPUT_VERSION = 2;

/** How a file is to be covered. */
export interface Treatment extends Omit<FileRequest, 'source' | 'file' | 'options'> {
  root: string;
  probes: ProbeOptions;
}

/** What differs between `mincov/jest` and the `mincov` command. */
export interface Policy {
  name: string;
  /** For a file that Jest would instrument. Undefined if it does not count. */
  treat(file: string, options: TransformOptions): Treatment | undefined;
  isUncompiled?(file: string, options: TransformOptions): boolean;
}

interface Wrapped {
  name: string | false;
  config: unknown;
  /** Absent until the first file, if the name must be resolved from the project. */
  loaded?: InnerTransformer;
}

export function wrapTransformer(
  wrapped: TransformerOptions['transformer'],
  policy: Policy,
): Eventually<AsyncTransformer> {
  const { name, config } = parseTransformer(wrapped);
  const loading = name && isAbsolute(name) ? loadTransformer(name, config) : undefined;
  return andThen(loading, (loaded) => createWrapper({ name, config, loaded }, policy));
}

function createWrapper(
  { name, config: transformerConfig, loaded }: Wrapped,
  policy: Policy,
): AsyncTransformer {
  function prepare(source: string, file: string, options: TransformOptions) {
    const inner =
      !name || policy.isUncompiled?.(file, options)
        ? noTransformer
        : (loaded ??= loadTransformerSync(name, transformerConfig, options.config.rootDir));
    const treatment = options.instrument ? policy.treat(file, options) : undefined;
    const request = treatment && describeRequest(source, file, options, treatment);
    const probes = request && [policy.name, request.options, request.followsMap];
    return {
      inner,
      innerOptions: { ...options, instrument: false, transformerConfig },
      cacheKey: (innerKey = options.configString) =>
        planId(source, [OUTPUT_VERSION, file, name, innerKey, probes, process.version]),
      start: () => startJob(source, request, inner),
    };
  }

  const transformer: AsyncTransformer = {
    canInstrument: true,
    getCacheKey(source, file, options) {
      const { inner, innerOptions, cacheKey } = prepare(source, file, options);
      return cacheKey(inner.getCacheKey?.(source, file, innerOptions));
    },
    async getCacheKeyAsync(source, file, options) {
      const { inner, innerOptions, cacheKey } = prepare(source, file, options);
      const method = inner.getCacheKeyAsync ? 'getCacheKeyAsync' : 'getCacheKey';
      return cacheKey(await inner[method]?.(source, file, innerOptions));
    },
    process(source, file, options) {
      const { inner, innerOptions, start } = prepare(source, file, options);
      if (!inner.process) throw cannotCompile(name, file);
      const job = start();
      return job.finish(inner.process(job.input, file, innerOptions));
    },
    async processAsync(source, file, options) {
      const { inner, innerOptions, start } = prepare(source, file, options);
      const method = inner.processAsync ? 'processAsync' : 'process';
      if (!inner[method]) throw cannotCompile(name, file);
      const job = start();
      return job.finish(await inner[method](job.input, file, innerOptions));
    },
  };
  // Jest chooses how to load a module by whether its transformer can work synchronously.
  if (loaded && !loaded.process) delete transformer.process;
  return transformer;
}

function startJob(source: string, request: FileRequest | undefined, inner: InnerTransformer): FileJob {
  if (!request) return { input: source, finish: (output) => output };
  return inner.canInstrument || inner === noTransformer ? instrumentFirst(request) : compileFirst(request);
}

/** Undefined for a file that a change does not touch, whose entry in Jest's cache then serves any change. */
function describeRequest(
  source: string,
  file: string,
  { supportsStaticESM }: TransformOptions,
  { root, probes, ...rest }: Treatment,
): FileRequest | undefined {
  const path = toProjectPath(root, file);
  if (isUntouched(probes.subset, path, file, () => source)) return undefined;
  // Jest blanks a `#!` line before any transformer sees the text.
  const sourceHash = hashSource(/^\r?\n/.test(source) ? readFileSync(file, 'utf8') : source);
  const sourceType = supportsStaticESM ? 'module' : 'commonjs';
  return { source, file, options: { path, sourceType, sourceHash, ...probes }, ...rest };
}

function cannotCompile(name: string | false, file: string): MincovError {
  return new MincovError(
    'bad-option',
    `mincov/jest: "${name}" has no \`process\` function to compile ${file} with. Name a Jest transformer.`,
  );
}
