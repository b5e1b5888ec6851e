/** `node check-generated.js <first seed> <count> [recent]` checks generated modules under every exit model. */
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { UNMEASURED } from '../../dist/data/plan.js';
import { forEachItem, toStoredFile } from '../../dist/data/stored-plan.js';
import { evaluateFacts } from '../../dist/graph/rules.js';
import { itemKey } from '../../dist/subset/select.js';
import { saveSubset } from '../../dist/subset/subset.js';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { makeProject } from '../support/project.js';
import { seeded } from './encode.js';
import { generate } from './generate.js';
import { firedProbes } from './support.js';

const RUNS = 4;
const dataDir = makeProject();

/**
 * Returns all that the host can see of a run, and what `look` saw in the middle of it and at its end. `look`
 * gets the lines that a traced module has started, in order.
 */
function run(module, seed, exits, look) {
  const random = seeded(seed);
  const [log, seen, lines] = [[], [], []];
  const host = () => {
    log.push(instance.exports.state.value);
    if (exits === 'explicit') return;
    if (log.length < 3) seen.push(look(instance, lines));
    if (random(8) === 0) throw new Error('from the host');
  };
  const instance = new WebAssembly.Instance(module, { env: { host, trace: (line) => lines.push(line) } });
  const { state, fuel, memory } = instance.exports;
  [state.value, fuel.value] = [random(1 << 30), 30];
  let ending = 'returned';
  try {
    instance.exports.run();
  } catch (error) {
    ending = error.message ?? 'exception';
  }
  seen.push(look(instance, lines));
  return { behaviour: { ending, log, state: state.value, memory: new Uint32Array(memory.buffer)[0] }, seen };
}

/** An *event* is the start of a line, or a step from one line straight to another. */
function eventsOf(lines) {
  return new Set([...lines, ...lines.slice(1).map((line, at) => `${lines[at]}>${line}`)]);
}

/** The items of the plan's one file, each with the event that it stands for. */
function itemsOf({ files: [file] }, program) {
  const isListing = file.path !== 'program.txt';
  const listing = isListing && file.text.split('\n');
  const items = [];
  forEachItem(toStoredFile(file), (item) => {
    const { kind, span, branch, rows, at } = item;
    const line = isListing ? program.lineAt.get(Number(/0x\w+$/.exec(listing[span[0] - 1]))) : span[0];
    const [event, lines] = branch ? [`${branch.span[0]}>${line}`, [branch.span[0], line]] : [line, [line]];
    if (kind !== 'function' && line) items.push({ event, lines, fact: rows[at], key: itemKey(item) });
  });
  return items;
}

function prepare(bytes, settings, program) {
  const { plan, bytes: probed } = instrumentWasm(bytes, settings);
  const items = itemsOf(plan, program).filter(({ fact }) => fact !== UNMEASURED);
  const inferred = (instance) => {
    const facts = evaluateFacts(plan, firedProbes(instance, plan));
    return items.filter(({ fact }) => facts[fact] === 1).map(({ event }) => event);
  };
  return { module: new WebAssembly.Module(probed), items, inferred };
}

/** A random change, or random earlier data. Exactly the items of `full` that it asks for must be measured. */
function prepareSubset(seed, exits, program, full) {
  const random = seeded(seed);
  const rarity = 2 + random(20);
  const changed = [...program.lineAt.values()].filter(() => random(rarity) === 0);
  const isChange = random(2) === 0;
  const wanted = new Set(
    full.items.filter(({ lines }) =>
      isChange ? lines.some((line) => changed.includes(line)) : random(rarity) === 0,
    ),
  );
  const seen = full.items.filter((item) => !wanted.has(item)).map(({ key }) => key);
  const subset = saveSubset(dataDir, {
    kind: isChange ? 'change' : 'uncovered',
    files: { 'program.txt': isChange ? changed.map((line) => [line, line]) : { seen } },
  });
  const variant = prepare(program.mapped, { exits, subset }, program);
  assert.deepEqual(
    variant.items.map(({ key }) => key),
    [...wanted].map(({ key }) => key),
    `seed ${seed}`,
  );
  return variant;
}

/** Counts in `tally` how the runs ended, and how many arms were compared. */
function checkGenerated(seed, options, tally) {
  const { exits } = options;
  const program = generate(seed, options);
  const [plain, traced] = [program.bare, program.traced].map((bytes) => new WebAssembly.Module(bytes));
  const full = prepare(program.mapped, { exits }, program);
  const variants = [
    full,
    prepareSubset(seed, exits, program, full),
    prepare(program.bare, { exits }, program),
    prepare(program.bare, { placement: 'every' }, program),
  ];
  tally.arms += full.items.filter(({ lines }) => lines.length > 1).length;
  for (let attempt = 0; attempt < RUNS; attempt++) {
    const input = seed * RUNS + attempt;
    const where = `seed ${seed}, run ${attempt}, ${JSON.stringify(options)}`;
    const { behaviour } = run(plain, input, exits, () => {});
    const truths = run(traced, input, exits, (_, lines) => eventsOf(lines)).seen;
    for (const { module, items, inferred } of variants) {
      const seen = truths.map((events) =>
        items.map(({ event }) => event).filter((event) => events.has(event)),
      );
      assert.deepEqual(run(module, input, exits, inferred), { behaviour, seen }, where);
    }
    tally[behaviour.ending] = (tally[behaviour.ending] ?? 0) + 1;
  }
}

export function checkSeeds(first, count, recent) {
  const tally = { arms: 0 };
  for (let seed = first; seed < first + count; seed++) {
    const exits = ['anywhere', 'anywhere', 'anywhere', 'calls', 'explicit'][seed % 5];
    checkGenerated(seed, { exits, recent, accesses: seed % 5 < 2 }, tally);
  }
  return tally;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [first, count, recent] = process.argv.slice(2);
  console.log(JSON.stringify(checkSeeds(Number(first), Number(count), recent === 'recent')));
}
