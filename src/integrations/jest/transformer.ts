/** A Jest transformer that wraps the project's own, and instruments in place of Istanbul. */
import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { AsyncTransformer, TransformOptions } from '@jest/transform';
import { createLoadFilter, type FileFilter } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import { hashSource, planId } from '../../data/hash.js';
import { toProjectPath } from '../../data/paths.js';
import { MincovError } from '../../errors.js';
import { checkRunnerOptions, probeOptions } from '../runner-options.js';
import { compileFirst, type FileJob, type FileRequest, instrumentFirst } from './file-job.js';
import {
  type InnerTransformer,
  loadTransformer,
  loadTransformerSync,
  noTransformer,
  parseTransformer,
} from './inner-transformer.js';
import type { CommandProjectConfig, TransformerOptions } from './options.js';
import { coverageCode, planCode } from './sandbox.js';

/** Raise this with any change to the code that this folder adds to a file: Jest's cache outlives upgrades. */
const OUTPUT_VERSION = 1;

let command: { settings: Settings; isIncluded: FileFilter } | undefined;

export async function createTransformer(own: TransformerOptions = {}): Promise<AsyncTransformer> {
  checkRunnerOptions(own, 'mincov/jest', ['transformer', 'ignoreClassMethods']);
  const { name, config: transformerConfig } = parseTransformer(own.transformer);
  let loaded = name && isAbsolute(name) ? await loadTransformer(name, transformerConfig) : undefined;

  function prepare(source: string, file: string, options: TransformOptions) {
    const inner =
      !name || isUncompiled(file, options.config)
        ? noTransformer
        : (loaded ??= loadTransformerSync(name, transformerConfig, options.config.rootDir));
    const request = describeRequest(source, file, options, own);
    return {
      inner,
      innerOptions: { ...options, instrument: false, transformerConfig },
      cacheKey: (innerKey = options.configString) =>
        planId(source, [
          OUTPUT_VERSION,
          file,
          name,
          innerKey,
          request?.options,
          request?.followsMap,
          isUnderCommand(options),
          process.version,
        ]),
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
      return cacheKey(
        await inner[inner.getCacheKeyAsync ? 'getCacheKeyAsync' : 'getCacheKey']?.(
          source,
          file,
          innerOptions,
        ),
      );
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

/** Undefined for a file that does not count. */
function describeRequest(
  source: string,
  file: string,
  options: TransformOptions,
  own: TransformerOptions,
): FileRequest | undefined {
  if (!options.instrument) return undefined;
  const { settings, isIncluded } = isUnderCommand(options) ? readCommand() : {};
  if (isIncluded && !isIncluded(file)) return undefined;
  const root = settings?.root ?? options.config.rootDir;
  return {
    source,
    file,
    options: {
      path: toProjectPath(root, file),
      sourceType: options.supportsStaticESM ? 'module' : 'commonjs',
      // Jest blanks a `#!` line before any transformer sees the text.
      sourceHash: hashSource(/^\r?\n/.test(source) ? readFileSync(file, 'utf8') : source),
      ...probeOptions(settings ?? own),
    },
    followsMap: settings?.sourceMap ?? true,
    announce: settings ? planCode : (plan) => coverageCode(plan, root),
  };
}

function readCommand(): Partial<NonNullable<typeof command>> {
  if (command) return command;
  const settings: Settings = JSON.parse(process.env.MINCOV_SETTINGS!);
  return (command = { settings, isIncluded: createLoadFilter(settings) });
}

function isUnderCommand({ config }: { config: CommandProjectConfig }): boolean {
  return config.mincov !== undefined;
}

function isUncompiled(file: string, { mincov }: CommandProjectConfig): boolean {
  return mincov?.uncompiled.some((pattern) => new RegExp(pattern).test(file)) ?? false;
}

function cannotCompile(name: string | false, file: string): MincovError {
  return new MincovError(
    'bad-option',
    `mincov/jest: "${name}" has no \`process\` function to compile ${file} with. Name a Jest transformer.`,
  );
}
