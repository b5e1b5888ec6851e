/**
 * The whole command, start to report, on fixed parts of zod's tests under Vitest and under Jest.
 * Usage: node bench/suites.js [--slow] [rounds] [Node major versions…]
 * `--slow` adds Istanbul, which takes as long as all the others.
 */
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { JEST_PACKAGES } from '../test/runners/jest.js';
import { JEST, MINCOV, readItems, run, VITEST } from '../test/runners/project.js';
import { makeZodProject, zodJestConfig, zodVitestConfig } from '../test/runners/zod.js';
import { installNode } from '../test/support/packages.js';
import { interleave, median, printTable, ratios, withSpread } from './support/figures.js';

const words = process.argv.slice(2);
const [rounds, ...chosen] = words.filter((word) => word !== '--slow').map(Number);
const majors = chosen.length > 0 ? chosen : [20, 24];

const CACHES = ['.mincov', 'node_modules/.vite', 'node_modules/.cache'];
/** The tests run more than this of a suite's main file, so a tool that reports less did not measure. */
const LEAST_STATEMENTS = 500;
const COMMAND = [MINCOV, '--reporter=json', '--reporter=text'];
const JEST_FLAGS = ['--cacheDirectory=node_modules/.cache/jest'];
const PLAIN = 'No coverage (one run)';
const V8 = 'V8 provider';

const reporters = (flag) => ['--coverage', `${flag}=json`, `${flag}=text`];
const vitest = (provider) => [
  VITEST,
  'run',
  ...reporters('--coverage.reporter'),
  `--coverage.provider=${provider}`,
];
const jest = (flag) => [JEST, ...JEST_FLAGS, ...reporters('--coverageReporters'), flag];

const SUITES = [
  {
    title: 'Five test files of zod 4 under Vitest 4',
    root: makeZodProject(zodVitestConfig(['src/v4/classic/tests/{array,object,record,tuple,union}.test.ts'])),
    rounds: 3,
    mainFile: 'src/v4/core/schemas.ts',
    plain: [VITEST, 'run'],
    istanbul: vitest('istanbul'),
    // Vitest and its own providers keep nothing between runs.
    uncached: [PLAIN, V8, 'Istanbul'],
    tools: {
      [V8]: vitest('v8'),
      '`mincov/vitest`': vitest('custom'),
      '`mincov vitest run`': [...COMMAND, 'vitest', 'run'],
    },
  },
  {
    title: 'Six test files of zod 3 under Jest 30',
    root: makeZodProject(zodJestConfig('{array,object,record,string,tuple,unions}'), JEST_PACKAGES),
    rounds: 2,
    mainFile: 'src/v3/types.ts',
    plain: [JEST, ...JEST_FLAGS],
    istanbul: jest('--coverageProvider=babel'),
    uncached: [],
    tools: {
      [V8]: jest('--coverageProvider=v8'),
      '`mincov/jest`': jest('--transform={"\\\\.ts$":"mincov/jest"}'),
      '`mincov jest`': [...COMMAND, 'jest', ...JEST_FLAGS],
    },
  },
];

/** Of all the children that have ended, on Linux. */
function childCpuSeconds() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

function time({ root, mainFile, plain }, args, binary) {
  rmSync(join(root, 'coverage'), { recursive: true, force: true });
  const [start, cpuBefore] = [performance.now(), childCpuSeconds()];
  run(root, args, { binary });
  const figures = { wall: (performance.now() - start) / 1000, cpu: childCpuSeconds() - cpuBefore };
  if (args === plain) return figures;
  const ran = readItems(root)[mainFile].filter((item) => /^statement.*ran$/.test(item));
  assert.ok(ran.length > LEAST_STATEMENTS, `${args.join(' ')} reported only ${ran.length} statements`);
  return figures;
}

/** A warm run follows the cold one that fills its caches. */
function timeColdAndWarm(suite, args, binary, keepsCache) {
  for (const path of CACHES) rmSync(join(suite.root, path), { recursive: true, force: true });
  const cold = time(suite, args, binary);
  return { cold, warm: keepsCache ? time(suite, args, binary) : cold };
}

function describe(name, cache, own, v8) {
  const column = (runs, kind) => runs.map((both) => both[cache][kind]);
  const cells = (kind) => [
    median(column(own, kind)).toFixed(2),
    withSpread(ratios(column(own, kind), column(v8, kind))),
  ];
  return [name, cache, ...cells('wall'), ...cells('cpu')];
}

for (const major of majors) {
  const binary = installNode(major);
  for (const suite of SUITES) {
    const tools = { ...suite.tools, ...(words.includes('--slow') && { Istanbul: suite.istanbul }) };
    // This also brings the packages into the file cache.
    const plain = timeColdAndWarm(suite, suite.plain, binary, !suite.uncached.includes(PLAIN));
    const runs = interleave(Object.keys(tools), rounds ?? suite.rounds, (name) =>
      timeColdAndWarm(suite, tools[name], binary, !suite.uncached.includes(name)),
    );
    const all = Object.entries({ [PLAIN]: runs[V8].map(() => plain), ...runs });
    printTable(
      `${suite.title}, on Node ${major}`,
      ['Tool', 'Cache', 'Seconds', 'Over V8', 'CPU seconds', 'Over V8'],
      ['cold', 'warm'].flatMap((cache) => all.map(([name, own]) => describe(name, cache, own, runs[V8]))),
    );
  }
}
