/** The files that belong to Vitest's configuration, and not to the program. */
import { resolve } from 'node:path';
import picomatch from 'picomatch';
import type { TestProject, Vitest } from 'vitest/node';
import { toProjectPath } from '../../../data/paths.js';
import type { Tooling } from '../../tooling.js';

function projectsOf(vitest: Vitest): TestProject[] {
  return [...new Set([vitest.getRootProject(), ...vitest.projects])];
}

export function nameTools(vitest: Vitest, tooling: Tooling): void {
  for (const { config, vite } of projectsOf(vitest)) {
    const reporters = config.reporters.map((reporter) => Array.isArray(reporter) && reporter[0]);
    // These may be names of packages too.
    const paths = [config.environment, config.pool, ...reporters].map((name) =>
      typeof name === 'string' && name.startsWith('.') ? resolve(config.root, name) : name,
    );
    tooling.nameWithHelpers([config.globalSetup, config.runner, ...paths]);
    tooling.name([config.setupFiles, config.snapshotEnvironment, config.diff, vite.config.configFile]);
    tooling.addHelpers(vite.config.configFileDependencies.map((file) => resolve(file)));
  }
}

/** Tests, type tests and benchmarks never count, whatever they are called. */
export function createTestFilter(vitest: Vitest): (file: string) => boolean {
  const filters = projectsOf(vitest).flatMap(({ config }) =>
    [config, config.typecheck, config.benchmark].map((kind) => {
      const isTest = picomatch(kind?.include ?? [], { dot: true, ignore: kind?.exclude });
      return (file: string) => isTest(file) || isTest(toProjectPath(config.dir || config.root, file));
    }),
  );
  return (file) => filters.some((isTest) => isTest(file));
}
