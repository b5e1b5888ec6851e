/** The time and memory that adding probes to IR takes, each time in a new process. */
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sqliteFolder } from '../../test/llvm/projects.js';
import { build } from '../../test/llvm/support.js';
import { makeProject } from '../../test/support/project.js';
import { printTable, withSpread } from '../support/figures.js';

const EMIT = '-w -O2 -Xclang -disable-llvm-passes -S -emit-llvm -gline-tables-only -fno-discard-value-names';
const REWRITE = fileURLToPath(new URL('rewrite-once.js', import.meta.url));
const ROUNDS = 3;

const repeat = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join('\n');
const step = (at) => `if (g(${at}) && n > ${at})\n  return n;\nwhile (n % 7)\n  n += g(n);`;
const SHAPES = {
  functions: (count) => repeat(count, (at) => `int f${at}(int n) {\n${step(at)}\nreturn 0;\n}`),
  'steps of one function': (count) => `int f(int n) {\n${repeat(count, step)}\nreturn 0;\n}`,
};

const root = makeProject();

function measure(title, source) {
  writeFileSync(join(root, 'unit.c'), source);
  build(root, ['clang-22', ...EMIT.split(' '), 'unit.c']);
  const megabytes = statSync(join(root, 'unit.ll')).size / 1e6;
  const runs = Array.from({ length: ROUNDS }, () =>
    JSON.parse(build(root, [process.execPath, REWRITE, 'unit.ll']).stdout),
  );
  const times = runs.map(({ milliseconds }) => milliseconds);
  const memory = Math.max(...runs.map(({ kilobytes }) => kilobytes)) / 1000;
  const perMegabyte = withSpread(
    times.map((time) => time / megabytes),
    0,
  );
  return [title, megabytes.toFixed(1), runs[0].probes, withSpread(times, 0), perMegabyte, memory.toFixed(0)];
}

const rows = [measure("SQLite's amalgamation", readFileSync(join(sqliteFolder(), 'sqlite3.c')))];
for (const [shape, write] of Object.entries(SHAPES))
  for (const count of [1000, 4000, 16000])
    rows.push(measure(`${count} ${shape}`, `int g(int);\n${write(count)}`));
printTable('Rewriting IR', ['Unit', 'IR, MB', 'Probes', 'Time, ms', 'ms per MB', 'Peak memory, MB'], rows);
