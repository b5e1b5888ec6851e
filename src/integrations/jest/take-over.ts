/** Changes Jest's resolved configuration so that it hands its hits to the `mincov` command. */
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Config } from '@jest/types';
import type { Settings } from '../../config/settings.js';
import { saveWarning } from '../../data/store.js';
import { ignoredThresholdsWarning } from '../runner-options.js';
import type { CommandProjectConfig, TransformerOptions } from './options.js';

interface Configs {
  globalConfig: Config.GlobalConfig;
  configs: Config.ProjectConfig[];
}

interface JestConfigModule {
  readConfigs(...args: unknown[]): Promise<Configs>;
}

const TRANSFORMER = fileURLToPath(new URL('./index.js', import.meta.url));
const TEST_RUNNER = fileURLToPath(new URL('./test-runner.js', import.meta.url));
const NODE_MODULES = '[/\\\\]node_modules[/\\\\]';

/** Flags cannot do this: presets and projects name the transformers only once Jest has resolved them. */
export function takeOverJest(settings: Settings): void {
  const { require: plainRequire } = Module.prototype;
  const patched = new WeakSet<JestConfigModule>();
  Module.prototype.require = function (this: Module, request: string) {
    const exports = plainRequire.call(this, request);
    if (request === 'jest-config' && !patched.has(exports)) {
      const { readConfigs } = exports as JestConfigModule;
      exports.readConfigs = async (...args: unknown[]) => withMincov(await readConfigs(...args), settings);
      patched.add(exports);
    }
    return exports;
  };
}

function withMincov({ globalConfig, configs, ...rest }: Configs, settings: Settings): Configs {
  if (globalConfig.collectCoverage && globalConfig.coverageThreshold) {
    saveWarning(settings.dataDir, ignoredThresholdsWarning("Jest's coverageThreshold"));
  }
  return {
    ...rest,
    // With coverage on, Jest tells transformers which files are neither tests, mocks nor set-up files.
    globalConfig: Object.freeze({
      ...globalConfig,
      collectCoverage: true,
      collectCoverageFrom: [],
      coverageProvider: 'babel',
      coverageReporters: ['none' as const],
      coverageThreshold: undefined as never,
    }),
    configs: configs.map((config) => Object.freeze(wrapProject(config, settings))),
  };
}

function wrapProject(config: Config.ProjectConfig, settings: Settings): CommandProjectConfig {
  const { transform, transformIgnorePatterns: uncompiled } = config;
  const left = settings.excludeNodeModules ? [NODE_MODULES] : [];
  return {
    ...config,
    transform: [
      ...transform.map(([pattern, path, options]) => wrapEntry(pattern, innerOf(path, options))),
      wrapEntry('\\.([cm]?[jt]s|[jt]sx)$', false),
    ],
    // Jest would give a file that no transformer takes to Istanbul, so ours takes all that may count.
    transformIgnorePatterns: [
      ...uncompiled.flatMap((pattern) => left.map((folder) => `^(?=.*${folder}).*?(?:${pattern})`)),
      `^${escapeRegExp(fileURLToPath(new URL('../..', import.meta.url)))}`,
    ],
    coveragePathIgnorePatterns: left,
    testRunner: TEST_RUNNER,
    mincov: { testRunner: config.testRunner, uncompiled },
  };
}

function wrapEntry(
  pattern: string,
  transformer: TransformerOptions['transformer'],
): Config.ProjectConfig['transform'][0] {
  return [pattern, TRANSFORMER, { transformer }];
}

/** A project that uses `mincov/jest` already is not wrapped twice. */
function innerOf(path: string, options: Record<string, unknown>): TransformerOptions['transformer'] {
  return path === TRANSFORMER ? (options as TransformerOptions)?.transformer : [path, options];
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
