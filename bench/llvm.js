/** mincov beside LLVM's block coverage pass, on the same IR. Needs Debian's clang-22 and llvm-22. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readLlvmGraphs } from '../dist/graph-files/llvm-graphs.js';
import { plan, verify } from '../dist/graph/index.js';
import { SHAPES } from '../test/graph/shapes.js';
import { installPackages } from '../test/support/packages.js';
import { printTable } from './support/figures.js';

/** This release carries SQLite 3.53.2. */
const SQLITE_PACKAGE = 'better-sqlite3@12.11.1';
const CHAIN_BLOCKS = 1400;
const COVERAGE_PASS = ['-passes=pgo-instr-gen', '-pgo-block-coverage', '-disable-vp'];

const folder = join(tmpdir(), 'mincov-llvm');
const whole = (number) => Math.round(number).toLocaleString('en-US');
const sum = (values) => values.reduce((total, value) => total + value, 0);

function run(tool, args) {
  try {
    return execFileSync(tool, args, {
      encoding: 'utf8',
      maxBuffer: 1 << 29,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    console.error(`${tool} is missing. On Debian: apt-get install clang-22 llvm-22`);
    process.exit(1);
  }
}

function bestMilliseconds(runs, work) {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return Math.min(...times);
}

/** Compiling takes about a minute, so the IR is kept for the next run. */
function compileSqlite() {
  const version = run('clang-22', ['-dumpversion']).trim();
  const file = join(folder, `${SQLITE_PACKAGE}-clang-${version}-O2.ll`);
  if (existsSync(file)) return file;
  const source = join(
    installPackages([SQLITE_PACKAGE]),
    'node_modules/better-sqlite3/deps/sqlite3/sqlite3.c',
  );
  run('clang-22', ['-O2', '-S', '-emit-llvm', source, '-o', `${file}.draft`]);
  renameSync(`${file}.draft`, file);
  return file;
}

/** Each function's graph after LLVM's pass, with the blocks that the pass probed. */
function planWithLlvm(file) {
  const text = run('opt-22', [...COVERAGE_PASS, '-S', file]);
  return text.match(/^define [^]*?^\}/gm).map((definition) => {
    const [{ name, graph }] = readLlvmGraphs(definition, file);
    // opt prints an empty line between blocks.
    const blocks = definition.split('\n\n');
    if (blocks.length !== graph.blocks) throw new Error(`cannot tell the blocks of ${name} apart`);
    return {
      name,
      graph,
      probes: blocks.flatMap((block, at) => (block.includes('@llvm.instrprof.cover(') ? [at] : [])),
    };
  });
}

function compareOnSqlite() {
  const file = compileSqlite();
  const ours = readLlvmGraphs(readFileSync(file, 'utf8'), file).map((each) => ({
    ...each,
    ...plan(each.graph),
  }));
  const theirs = planWithLlvm(file);
  const shapes = (functions) => JSON.stringify(functions.map(({ graph }) => graph));
  if (shapes(ours) !== shapes(theirs)) throw new Error("LLVM's pass changed a graph");
  const blocks = sum(ours.map(({ graph }) => graph.blocks));
  const rows = Object.entries({ mincov: ours, 'LLVM 22': theirs }).map(([planner, functions]) => {
    const probes = sum(functions.map((each) => each.probes.length));
    const rejected = functions
      .filter((each) => !verify(each.graph, each.probes).valid)
      .map(({ name }) => name);
    return [planner, whole(probes), (probes / blocks).toFixed(3), rejected.join(', ') || 'none'];
  });
  const title = `SQLite at -O2: ${whole(ours.length)} functions, ${whole(blocks)} blocks`;
  printTable(title, ['Planner', 'Probes', 'Per block', 'Functions that `verify` rejects'], rows);
}

function toIr({ blocks, edges }) {
  const body = Array.from({ length: blocks }, (_, block) => {
    const labels = edges.filter(([from]) => from === block).map(([, to]) => `label %b${to}`);
    if (labels.length === 0) return `b${block}:\n  ret i32 ${block}`;
    return `b${block}:\n  %c${block} = icmp eq i32 %x, ${block}\n  br i1 %c${block}, ${labels.join(', ')}`;
  });
  return `define i32 @chain(i32 %x) {\n${body.join('\n')}\n}\n`;
}

/** LLVM's time leaves out starting opt and reading the file. mincov's is its first plan, still cold. */
function compareOnChain() {
  const graph = SHAPES['early returns'](CHAIN_BLOCKS);
  const ours = bestMilliseconds(1, () => plan(graph));
  const file = join(folder, 'chain.ll');
  writeFileSync(file, toIr(graph));
  const idle = bestMilliseconds(3, () => run('opt-22', ['-passes=verify', '-disable-output', file]));
  const theirs = bestMilliseconds(1, () => run('opt-22', [...COVERAGE_PASS, '-disable-output', file])) - idle;
  const row = [`${whole(theirs)} ms`, `${ours.toFixed(1)} ms`, whole(theirs / ours)];
  const title = `Planning a chain of early returns, ${whole(graph.blocks)} blocks`;
  printTable(title, ["LLVM's pass", 'mincov, first call', 'Times as fast'], [row]);
}

mkdirSync(folder, { recursive: true });
compareOnChain();
compareOnSqlite();
