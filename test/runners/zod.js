/** zod ships its sources and tests, which makes it a real suite that a registry can supply. */
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from '../support/packages.js';
import { JEST_PACKAGES, jestConfig } from './jest.js';
import { JEST, makeRunnerProject, readItems, run, VITEST } from './project.js';

const VITEST_PACKAGES = [
  'zod@4.6.7',
  'vitest@4.1.12',
  '@vitest/coverage-istanbul@4.1.12',
  '@vitest/coverage-v8@4.1.12',
  'recheck@4',
  '@web-std/file@3',
  '@seriousme/openapi-schema-validator@2',
  'esbuild@0.28',
];

/** A copy of zod's package with these files added. */
export function makeZodProject(files, specs = VITEST_PACKAGES) {
  const root = makeRunnerProject({ files, packages: installPackages(specs) });
  for (const part of ['src', 'package.json']) {
    cpSync(join(installPackages(VITEST_PACKAGES), 'node_modules/zod', part), join(root, part), {
      recursive: true,
    });
  }
  return root;
}

/** The tests import `zod`, which must mean the sources. The provider is left for the command line. */
export function zodVitestConfig(include) {
  const config = {
    ssr: { resolve: { conditions: ['@zod/source'] } },
    test: {
      include,
      testTimeout: 120_000,
      coverage: { customProviderModule: 'mincov/vitest', exclude: ['**/tests/**', '**/benchmarks/**'] },
    },
  };
  return { 'vitest.config.js': `export default ${JSON.stringify(config)};` };
}

/** The tests of zod 3 use only what Jest has too. `names` is a glob for the files to run. */
export function zodJestConfig(names) {
  const presets = [['@babel/preset-env', { targets: { node: 'current' } }], '@babel/preset-typescript'];
  return {
    'babel.config.json': JSON.stringify({ presets }),
    'vitest.cjs': 'module.exports = { afterEach, beforeEach, describe, expect, it, test };',
    ...jestConfig({
      testMatch: [`**/src/v3/tests/${names}.test.ts`],
      coveragePathIgnorePatterns: ['/node_modules/', '/tests/', 'vitest.cjs'],
      moduleNameMapper: {
        '^vitest$': '<rootDir>/vitest.cjs',
        '^zod/v3$': '<rootDir>/src/v3/index.ts',
        '^(\\..*)\\.js$': '$1',
      },
    }),
  };
}

/** Runs these tests with Vitest's Istanbul provider, then with mincov's. Each run must pass. */
export function compareUnderVitest(include) {
  const root = makeZodProject(zodVitestConfig([include]));
  return ['istanbul', 'custom'].map((provider) =>
    measure(root, [
      VITEST,
      'run',
      '--coverage',
      '--coverage.reporter=json',
      `--coverage.provider=${provider}`,
    ]),
  );
}

/** Runs these tests of zod 3 with `jest --coverage`, then with `mincov/jest`. Each run must pass. */
export function compareUnderJest(names) {
  const root = makeZodProject(zodJestConfig(names), JEST_PACKAGES);
  const flags = [
    '--coverage',
    '--coverageReporters=json',
    '--runInBand',
    '--cacheDirectory=node_modules/.cache/jest',
  ];
  return ['babel-jest', 'mincov/jest'].map((transformer) =>
    measure(root, [JEST, ...flags, `--transform=${JSON.stringify({ '\\.ts$': transformer })}`]),
  );
}

function measure(root, args) {
  const [summary] = /Tests:? +\d+ passed.*/.exec(run(root, args, { timeout: 3_600_000 }));
  return { summary, items: readItems(root) };
}
