/**
 * The whole command, start to report, on a fixed part of zod's Vitest suite.
 * Usage: node bench/suites.js [rounds] [Node major versions…]
 */
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { MINCOV, readItems, run, VITEST } from '../test/runners/project.js';
import { makeZodProject, zodVitestConfig } from '../test/runners/zod.js';
import { installNode } from '../test/support/packages.js';
import { median, printTable, ratios, withSpread } from './support/figures.js';

const [rounds = 7, ...chosen] = process.argv.slice(2).map(Number);
const majors = chosen.length > 0 ? chosen : [20, 24];

const TESTS = ['src/v4/classic/tests/{array,object,record,tuple,union}.test.ts'];
const CACHES = ['.mincov', 'node_modules/.vite', 'node_modules/.cache'];
/** The tests run more than this of zod's `core/schemas.ts`, so a tool that reports less did not measure. */
const LEAST_STATEMENTS = 500;

const provider = (name) => [
  VITEST,
  'run',
  '--coverage',
  `--coverage.provider=${name}`,
  '--coverage.reporter=json',
  '--coverage.reporter=text',
];
const command = [MINCOV, '--reporter=json', '--reporter=text', 'vitest', 'run'];

/** A warm run follows the cold one that fills its caches. */
const CONTENDERS = [
  { name: 'No coverage', args: [VITEST, 'run'], isPlain: true },
  { name: '`mincov/vitest`, cold', args: provider('custom'), isCold: true },
  { name: '`mincov/vitest`, warm', args: provider('custom') },
  { name: '`mincov vitest run`, cold', args: command, isCold: true },
  { name: '`mincov vitest run`, warm', args: command },
  // It takes as long as all the others, and is far from them.
  { name: "Vitest's Istanbul provider", args: provider('istanbul'), isPeer: true, runsOnce: true },
  { name: "Vitest's V8 provider", args: provider('v8'), isPeer: true },
];

function time(root, binary, { name, args, isCold, isPlain }) {
  for (const path of ['coverage', ...(isCold ? CACHES : [])])
    rmSync(join(root, path), { recursive: true, force: true });
  const start = performance.now();
  run(root, args, { binary });
  const seconds = (performance.now() - start) / 1000;
  if (!isPlain) {
    const ran = readItems(root)['src/v4/core/schemas.ts'].filter((item) => /^statement.*ran$/.test(item));
    assert.ok(ran.length > LEAST_STATEMENTS, `${name} reported only ${ran.length} statements`);
  }
  return seconds;
}

function printResults(major, times) {
  const [fasterPeer] = times.filter((_, at) => CONTENDERS[at].isPeer).sort((a, b) => median(a) - median(b));
  printTable(
    `Five test files of zod under Vitest 4, on Node ${major}`,
    ['Contender', 'Seconds', 'Over no coverage', "Over Vitest's faster provider"],
    times.map((own, at) => [
      CONTENDERS[at].name,
      median(own).toFixed(2),
      withSpread(ratios(own, times[0])),
      withSpread(ratios(own, fasterPeer)),
    ]),
  );
}

const root = makeZodProject(zodVitestConfig(TESTS));
for (const major of majors) {
  const binary = installNode(major);
  // One untimed run brings the packages into the file cache.
  time(root, binary, CONTENDERS[0]);
  const times = CONTENDERS.map(() => []);
  for (let round = 0; round < rounds; round++) {
    CONTENDERS.forEach((contender, at) =>
      times[at].push(contender.runsOnce && round > 0 ? times[at][0] : time(root, binary, contender)),
    );
  }
  printResults(major, times);
}
