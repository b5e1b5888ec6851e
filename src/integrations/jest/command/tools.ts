/** The files that a Jest configuration names, and that are no part of the program. */
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Config } from '@jest/types';
import type { Settings } from '../../../config/settings.js';
import { ownFiles, saveSetUpFiles, Tooling } from '../../tooling.js';

/** A worker must know the tools before it loads the first, which is before it has any configuration. */
const VARIABLE = 'MINCOV_JEST_TOOLS';

export function nameTools(
  global: Config.GlobalConfig,
  projects: Config.ProjectConfig[],
  settings: Settings,
): void {
  const tooling = Tooling.of(settings);
  const tools = [...new Set(ownFiles(projects.flatMap(projectTools)))];
  if (tools.length > 0) process.env[VARIABLE] = JSON.stringify(tools);
  tooling.nameWithHelpers([...tools, ...globalTools(global)]);
  tooling.name(projects.flatMap(({ setupFiles, setupFilesAfterEnv }) => [setupFiles, setupFilesAfterEnv]));
}

export function nameToolsInWorker(settings: Settings): void {
  Tooling.of(settings).nameWithHelpers(JSON.parse(process.env[VARIABLE] ?? '[]'));
}

/** A test file may name an environment of its own, which is known only once it has run with probes. */
export function nameOwnEnvironment(
  testFile: string,
  { rootDir }: Config.ProjectConfig,
  settings: Settings,
): void {
  const path = /@jest-environment\s+(?:<rootDir>\/|(?=\.))(\S+)/.exec(readFileSync(testFile, 'utf8'))?.[1];
  if (!path) return;
  const files = ['', '.js', '.ts', '.cjs', '.mjs'].map((ending) => resolve(rootDir, path + ending));
  saveSetUpFiles(files.filter(existsSync), settings);
}

function globalTools(config: Config.GlobalConfig): unknown[] {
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

function projectTools(config: Config.ProjectConfig): unknown[] {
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
  ];
}
