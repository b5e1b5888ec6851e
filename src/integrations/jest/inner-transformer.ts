/** Loads the transformer that compiles a project's files. */
import nodeModule, { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import type { SyncTransformer, TransformerFactory } from '@jest/transform';
import { MincovError } from '../../errors.js';
import { andThen, type Eventually } from './eventually.js';
import type { TransformerOptions } from './options.js';

export type InnerTransformer = Partial<SyncTransformer>;
type TransformerModule = InnerTransformer & Partial<TransformerFactory<SyncTransformer>>;

const require = createRequire(import.meta.url);

/** What Jest does with a file that no transformer takes. */
export const noTransformer: InnerTransformer = {
  process(code, file) {
    const strips = /\.[cm]?ts$/.test(file) && nodeModule.stripTypeScriptTypes;
    return { code: strips ? nodeModule.stripTypeScriptTypes(code) : code };
  },
};

export function parseTransformer(transformer: TransformerOptions['transformer'] = 'babel-jest'): {
  name: string | false;
  config: unknown;
} {
  const [name, config = {}] = Array.isArray(transformer) ? transformer : [transformer];
  if (name === false || (typeof name === 'string' && name !== '')) return { name, config };
  throw new MincovError(
    'bad-option',
    `mincov/jest: "transformer" cannot be ${inspect(transformer)}. Use a name, [name, options] or false.`,
  );
}

export function loadTransformer(path: string, config: unknown): Eventually<InnerTransformer> {
  return andThen(loadModule<TransformerModule>(path), (module) => instantiate(module, config));
}

/** Jest says where the project is only with the first file, when it is too late to wait for anything. */
export function loadTransformerSync(name: string, config: unknown, rootDir: string): InnerTransformer {
  const transformer = instantiate(defaultExport(require(resolveTransformer(name, rootDir))), config);
  if (!(transformer instanceof Promise)) return transformer;
  throw new MincovError(
    'bad-option',
    `mincov/jest: the transformer "${name}" starts asynchronously. Give its absolute path, from require.resolve.`,
  );
}

export function loadModule<T>(path: string): Eventually<T> {
  try {
    return defaultExport(require(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
    return import(pathToFileURL(path).href).then((module) => module.default);
  }
}

function defaultExport<T>(exports: T & { __esModule?: boolean; default?: T }): T {
  return exports.__esModule && exports.default ? exports.default : exports;
}

function instantiate(module: TransformerModule, config: unknown): Eventually<InnerTransformer> {
  return module.createTransformer ? module.createTransformer(config) : module;
}

/** Strict package managers show `babel-jest` to Jest's own packages, but not to the project. */
function resolveTransformer(name: string, rootDir: string): string {
  const request = name.replace('<rootDir>', () => rootDir);
  for (const from of [join(rootDir, 'package.json'), require.main?.filename ?? import.meta.url]) {
    try {
      return createRequire(from).resolve(request);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  throw new MincovError(
    'bad-option',
    `mincov/jest: the transformer "${name}" was not found from ${rootDir}. Install it, or correct the name.`,
  );
}
