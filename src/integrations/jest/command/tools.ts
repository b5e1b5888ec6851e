/** The files that a Jest configuration names and that run outside the sandbox. */
import type { Config } from '@jest/types';

export function globalTools(config: Config.GlobalConfig): unknown[] {
  return [
    config.filter,
    config.globalSetup,
    config.globalTeardown,
    config.testResultsProcessor,
    config.testSequencer,
    ...(config.reporters ?? []).map((reporter) => reporter[0]),
    ...(config.watchPlugins ?? []).map(({ path }) => path),
  ];
}

export function projectTools(config: Config.ProjectConfig): string[] {
  return [
    config.dependencyExtractor,
    config.filter,
    config.globalSetup,
    config.globalTeardown,
    config.haste.hasteImplModulePath,
    config.resolver,
    config.runner,
    config.runtime,
    config.snapshotResolver,
    config.testEnvironment,
    config.testRunner,
    ...config.transform.map(([, path]) => path),
  ].filter((path) => typeof path === 'string');
}
