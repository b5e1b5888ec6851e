/** Lua at -O2 under each tool: its run, its size and its build. GCC's figures are over GCC's plain build. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PROJECTS } from '../../test/llvm/projects.js';
import { build, fixturePath } from '../../test/llvm/support.js';
import { cli } from '../../test/support/project.js';
import { interleave, interleaveAsync, printTable, ratios, withSpread } from '../support/figures.js';
import { countInstructions, onAllCores } from '../support/instructions.js';

const WORK = fixturePath('work.lua');
const [TIMED_ROUNDS, TIMED_WORK, COUNTED_WORK, BUILD_ROUNDS] = [15, '10', '2', 3];
const CHANGED_LINES = 20;

const [CLANG, GCC, MINCOV] = ['clang', 'GCC', 'mincov'];
const PGO = 'clang-22 -fprofile-generate -mllvm -pgo-block-coverage -Wno-unused-command-line-argument';
const CONTENDERS = {
  [CLANG]: { cc: 'clang-22' },
  [MINCOV]: { options: [] },
  'mincov `--stage optimized`': { options: ['--stage', 'optimized'] },
  'mincov `--stage optimized --exits explicit`': { options: ['--stage', 'optimized', '--exits', 'explicit'] },
  'mincov `--only-uncovered`, second round': {
    options: ['--only-uncovered', 'first-round'],
    before: copyFirstRound,
  },
  'mincov `--diff`, 20 lines of the path of every call': {
    options: ['--diff', 'change.patch'],
    before: writePatch,
  },
  'clang `--coverage`': { cc: 'clang-22 --coverage' },
  'clang, source-based coverage': { cc: 'clang-22 -fprofile-instr-generate -fcoverage-mapping' },
  'clang `-pgo-block-coverage`': { cc: PGO },
  'clang `-pgo-block-coverage -disable-vp`': { cc: `${PGO} -mllvm -disable-vp` },
  [GCC]: { cc: 'gcc', base: GCC },
  'GCC `--coverage`': { cc: 'gcc --coverage', base: GCC },
};
const names = Object.keys(CONTENDERS);
const roots = Object.fromEntries(names.map((name) => [name, makeCopy()]));

function makeCopy() {
  const { root, sources, flags } = PROJECTS.lua();
  const objects = sources.map((name) => name.replace(/c$/, 'o')).join(' ');
  const quoted = flags.map((flag) => `'${flag}'`).join(' ');
  writeFileSync(join(root, 'Makefile'), `CFLAGS = -O2 ${quoted}\nlua: ${objects}\n\t$(CC) $^ -lm -o $@\n`);
  return root;
}

function copyFirstRound(root) {
  build(roots[MINCOV], [process.execPath, cli, '--silent', './lua', WORK, COUNTED_WORK]);
  cpSync(join(roots[MINCOV], '.mincov'), join(root, 'first-round'), { recursive: true });
}

function writePatch(root) {
  const lines = readFileSync(join(root, 'ldo.c'), 'utf8').split('\n');
  const start = lines.findIndex((line) => line.startsWith('CallInfo *luaD_precall')) + 9;
  const added = lines.slice(start, start + CHANGED_LINES).map((line) => `+${line}\n`);
  const header = `--- a/ldo.c\n+++ b/ldo.c\n@@ -${start},0 +${start + 1},${CHANGED_LINES} @@\n`;
  writeFileSync(join(root, 'change.patch'), header + added.join(''));
}

/** Returns the seconds that a full build takes, one file at a time. */
async function make(name) {
  const { cc, options, before } = CONTENDERS[name];
  const root = roots[name];
  before?.(root);
  rmSync(join(root, '.mincov'), { recursive: true, force: true });
  const [command, ...args] = cc
    ? ['make', `CC=${cc}`]
    : [process.execPath, cli, '--native', '--silent', ...options, 'make'];
  const start = performance.now();
  await promisify(execFile)(command, [...args, '--always-make'], { cwd: root });
  return (performance.now() - start) / 1000;
}

function countRun(name) {
  // The symbols of source-based coverage crash valgrind.
  build(roots[name], ['strip', 'lua', '-o', 'stripped']);
  return countInstructions('./stripped', [WORK, COUNTED_WORK], { cwd: roots[name] });
}

function timeRun(name) {
  const start = performance.now();
  build(roots[name], ['./lua', WORK, TIMED_WORK]);
  return performance.now() - start;
}

const builds = await interleaveAsync([CLANG, MINCOV], BUILD_ROUNDS, make);
await onAllCores(names.slice(2), make);
const counts = await onAllCores(names, countRun);
for (const { stdout } of counts) assert.equal(stdout, counts[0].stdout);
const times = interleave(names, TIMED_ROUNDS, timeRun);

const instructionsOf = (name) => counts[names.indexOf(name)].instructions;
const sizeOf = (name) => statSync(join(roots[name], 'lua')).size;
printTable(
  'Lua 5.4 at -O2, over a plain build by the same compiler',
  ['Build', 'Instructions', 'Time', 'File size'],
  names
    .filter((name) => name !== CLANG && name !== GCC)
    .map((name) => {
      const { base = CLANG } = CONTENDERS[name];
      const instructions = (instructionsOf(name) / instructionsOf(base)).toFixed(3);
      return [
        name,
        instructions,
        withSpread(ratios(times[name], times[base])),
        (sizeOf(name) / sizeOf(base)).toFixed(2),
      ];
    }),
);
printTable(
  'Building Lua, one file at a time',
  ['`make`, seconds', '`mincov --native make`, seconds', 'Ratio'],
  [
    [
      withSpread(builds[CLANG], 1),
      withSpread(builds[MINCOV], 1),
      withSpread(ratios(builds[MINCOV], builds[CLANG])),
    ],
  ],
);
