/**
 * Checks one csmith program: with probes it prints what it prints without, inference agrees with a probe on
 * every item between any two instructions that may trap, and a random subset agrees with the full run.
 */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { UNMEASURED } from '../../dist/data/plan.js';
import { forEachItem } from '../../dist/data/stored-plan.js';
import { evaluateFacts } from '../../dist/graph/rules.js';
import { instrumentIr } from '../../dist/native/instrument/index.js';
import { PROBE_BYTES } from '../../dist/native/runtime/probe-bytes.js';
import { itemKey, startLines } from '../../dist/subset/select.js';
import { saveSubset } from '../../dist/subset/subset.js';
import { makeProject } from '../support/project.js';
import { build, fixturePath } from './support.js';

const SMALL = '--max-funcs 4 --max-block-depth 4 --max-expr-complexity 4 --max-array-dim 1 --no-argc'.split(
  ' ',
);
const EMIT = '-w -O2 -S -emit-llvm -gline-tables-only -fno-discard-value-names -I/usr/include/csmith'.split(
  ' ',
);
const NO_PASSES = ['-Xclang', '-disable-llvm-passes'];

const MODELS = [
  { clang: 'clang-22', stage: 'source', exits: 'calls' },
  { clang: 'clang-15', stage: 'source', exits: 'calls', threads: true },
  { clang: 'clang-22', stage: 'optimized', exits: 'calls', threads: true },
  { clang: 'clang-15', stage: 'optimized', exits: 'explicit' },
  { clang: 'clang-22', stage: 'source', exits: 'explicit' },
  { clang: 'clang-22', stage: 'source', exits: 'anywhere', threads: true },
];

const folder = makeProject();
const host = join(folder, 'host.o');
build(folder, ['clang-22', '-c', fixturePath('csmith-host.c'), '-o', host]);

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Returns how many items were compared, or nothing for a program that does not end. */
export async function checkGenerated(seed) {
  const root = join(folder, String(seed));
  mkdirSync(root);
  const program = new Program(root, seed);
  await program.generate();
  // The optimiser may turn a loop that never ends into a trap.
  const plain = await program
    .run(program.ir, { timeout: 1000 })
    .catch((error) => assert.ok(error.killed || error.signal === 'SIGTRAP', error));
  const compared = plain && (await compare(program, plain.stdout));
  rmSync(root, { recursive: true });
  return compared;
}

async function compare(program, output) {
  const every = await program.cover(output, { placement: 'every', exits: 'anywhere' });
  const level = program.model.stage === 'source' ? ['-O2'] : ['-O2', ...NO_PASSES];
  assert.deepEqual(await program.cover(output, {}, level), every, `seed ${program.seed}: inference`);
  const { subset, isWanted } = randomSubset(every, program.random);
  const part = await program.cover(output, { subset: saveSubset(join(program.root, 'data'), subset) });
  assert.deepEqual(part, every.filter(isWanted), `seed ${program.seed}: the subset`);
  return every.length;
}

function randomSubset(items, random) {
  const share = random();
  if (random() < 0.5) {
    const seen = new Set(items.filter(() => random() < share).map(({ key }) => key));
    const subset = { kind: 'uncovered', files: { 'program.c': { seen: [...seen] } } };
    return { subset, isWanted: ({ key }) => !seen.has(key) };
  }
  const changed = [...new Set(items.flatMap(({ lines }) => lines))].filter(() => random() < share);
  const ranges = changed.sort((a, b) => a - b).map((line) => [line, line]);
  const subset = { kind: 'change', files: { 'program.c': ranges } };
  return { subset, isWanted: ({ lines }) => lines.some((line) => changed.includes(line)) };
}

class Program {
  constructor(root, seed) {
    Object.assign(this, { root, seed, random: randomFrom(seed), model: MODELS[seed % MODELS.length] });
    this.lastTick = this.model.exits === 'explicit' ? 0 : Math.ceil(2 ** (8 * this.random()));
  }

  exec(command, args, options) {
    const running = promisify(execFile)(command, args, { cwd: this.root, maxBuffer: Infinity, ...options });
    return running.catch((error) => {
      error.message = `seed ${this.seed}: ${error.signal ?? error.code}: ${error.message}`;
      throw error;
    });
  }

  async generate() {
    const { clang, stage } = this.model;
    const { stdout } = await this.exec('csmith', ['--seed', String(this.seed), ...SMALL]);
    // Only between two statements: in the place of a loop's body, it would leave an array unset.
    const ticking = stdout.replace(/(?<=[;}/]\n) {4,}(?=for |if |\(|return |[gl]_).*$/gm, (line) =>
      this.random() < 0.3 ? `tick();\n${line}` : line,
    );
    writeFileSync(join(this.root, 'program.c'), `void tick(void);\n${ticking}`);
    const passes = stage === 'source' ? NO_PASSES : [];
    this.ir = (await this.exec(clang, [...EMIT, ...passes, 'program.c', '-o', '-'])).stdout;
  }

  async run(ir, options, level = ['-O0']) {
    writeFileSync(join(this.root, 'program.ll'), ir);
    await this.exec(this.model.clang, [...level, '--ld-path=ld.lld-22', 'program.ll', host, '-o', 'program']);
    return this.exec('./program', [], { env: { LAST_TICK: String(this.lastTick) }, ...options });
  }

  /** The items that have an answer. */
  async cover(output, options, level) {
    const { ir, plan, warnings } = instrumentIr(this.ir, { root: this.root, ...this.model, ...options });
    assert.deepEqual(warnings, []);
    const declarations = [
      `${PROBE_BYTES} = private global [${plan.probes + 1} x i8] zeroinitializer`,
      `@probe_bytes = alias i8, ptr ${PROBE_BYTES}`,
      `@probe_count = constant i32 ${plan.probes}`,
    ];
    const { stdout, stderr } = await this.run([ir, ...declarations].join('\n'), {}, level);
    assert.equal(stdout, output, `seed ${this.seed}: the output`);
    const facts = evaluateFacts(plan, Array.from(stderr, Number));
    const items = [];
    for (const file of plan.files) {
      forEachItem(file, (item) => {
        const fact = item.rows[item.at];
        if (fact !== UNMEASURED)
          items.push({ key: itemKey(item), lines: startLines(item), ran: facts[fact] === 1 });
      });
    }
    return items;
  }
}
