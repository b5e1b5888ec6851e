/** Changes Jest's resolved configuration so that it hands its hits to the `mincov` command. */
import Module from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Config } from '@jest/types';
import type { Settings } from '../../../config/settings.js';
import { saveWarning } from '../../../data/store.js';
import { ignoredThresholdsWarning } from '../../runner-options.js';
import { Tooling } from '../../tooling.js';
import { PUBLIC_TRANSFORMER } from '../change.js';
import type { Reporters } from '../coverage-reporter.js';
import type { CommandProjectConfig, TransformerOptions } from '../options.js';
import { nameTools } from './tools.js';
import type { Jest } from './unloaded.js';

interface Configs {
  globalConfig: Config.GlobalConfig;
  configs: Config.ProjectConfig[];
}

interface JestConfigModule {
  readConfigs(argv: Config.Argv, ...rest: unknown[]): Promise<Configs>;
}

const TRANSFORMER = fileURLToPath(new URL('./transformer.js', import.meta.url));
const TEST_RUNNER = fileURLToPath(new URL('./test-runner.js', import.meta.url));
const NODE_MODULES = '[/\\\\]node_modules[/\\\\]';

/** Flags cannot do this: presets and projects name the transformers only once Jest has resolved them. */
export function takeOverJest(settings: Settings): void {
  const jest = {} as Jest;
  onEachCopy({
    'jest-config': (exports: JestConfigModule) => takeOverConfig(exports, jest, settings),
    '@jest/reporters': (exports: Reporters) => takeOverReporter(exports, jest, settings),
    '@jest/transform': (exports: Jest['transform']) => (jest.transform = exports),
  });
}

/** Only Jest's own packages can tell where its others are, and a project may hold several versions of each. */
function onEachCopy(actions: Record<string, (exports: never) => unknown>): void {
  const { require: plainRequire } = Module.prototype;
  const seen = new WeakSet<object>();
  Module.prototype.require = function (this: Module, request: string) {
    const exports = plainRequire.call(this, request);
    if (Object.hasOwn(actions, request) && !seen.has(exports)) {
      seen.add(exports);
      actions[request](exports as never);
    }
    return exports;
  };
}

function takeOverConfig(exports: JestConfigModule, jest: Jest, settings: Settings): void {
  const { readConfigs } = exports;
  exports.readConfigs = async (argv, ...rest) => {
    const tooling = Tooling.of(settings);
    if (argv.config && !argv.config.startsWith('{')) tooling.name([resolve(argv.config)]);
    const own = await tooling.during('starting', () => readConfigs(argv, ...rest));
    nameTools(own.globalConfig, own.configs, settings);
    const changed = withMincov(own, settings);
    jest.configs = changed.configs;
    return changed;
  };
}

function takeOverReporter(
  { CoverageReporter: { prototype } }: Reporters,
  jest: Jest,
  settings: Settings,
): void {
  // With `--onlyChanged`, Jest would ask for no probes in the other files that the tests run.
  prototype.onRunStart = function () {
    this._context.changedFiles = undefined;
  };
  prototype._addUntestedFiles = async (contexts) =>
    (await import('./unloaded.js')).describeUnloaded([...contexts], jest, settings);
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
      `^${escapeRegExp(fileURLToPath(new URL('../../..', import.meta.url)))}`,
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
  return path === PUBLIC_TRANSFORMER ? (options as TransformerOptions)?.transformer : [path, options];
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
