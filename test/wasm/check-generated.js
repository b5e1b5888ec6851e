/** `node check-generated.js <first seed> <count> [recent]` checks generated modules under every exit model. */
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { seeded } from './encode.js';
import { generate } from './generate.js';
import { answers, firedProbes } from './support.js';

const RUNS = 4;

/** Returns all that the host can see of a run, and what `look` saw in the middle of it and at its end. */
function run(module, seed, exits, look) {
  const random = seeded(seed);
  const lines = new Set();
  const [log, seen] = [[], []];
  const host = () => {
    log.push(instance.exports.state.value);
    if (exits === 'explicit') return;
    if (log.length < 3) seen.push(look(instance, lines));
    if (random(8) === 0) throw new Error('from the host');
  };
  const instance = new WebAssembly.Instance(module, { env: { host, trace: (line) => lines.add(line) } });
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

/** By line of the plan's one file: the offset of the traced instruction that it stands for. */
function offsetsOf(plan, program) {
  const { path, text } = plan.files[0];
  if (path === 'program.txt') return program.offsets;
  const traced = new Set(program.offsets.values());
  const listed = text.split('\n').map((line, at) => [at + 1, Number(/0x\w+$/.exec(line)?.[0])]);
  return new Map(listed.filter(([, offset]) => traced.has(offset)));
}

function prepare(bytes, settings, program) {
  const { plan, bytes: probed } = instrumentWasm(bytes, settings);
  const offsets = offsetsOf(plan, program);
  const inferred = (instance) => {
    const [{ lines }] = Object.values(answers(plan, firedProbes(instance, plan)));
    return new Set([...offsets].filter(([line]) => lines[line]).map(([, offset]) => offset));
  };
  return { module: new WebAssembly.Module(probed), known: new Set(offsets.values()), inferred };
}

/** Returns how the runs ended. */
function checkGenerated(seed, options) {
  const { exits } = options;
  const program = generate(seed, options);
  const [plain, traced] = [program.bare, program.traced].map((bytes) => new WebAssembly.Module(bytes));
  const variants = [
    prepare(program.mapped, { exits }, program),
    prepare(program.bare, { exits }, program),
    prepare(program.bare, { placement: 'every' }, program),
  ];
  return Array.from({ length: RUNS }, (_, attempt) => {
    const input = seed * RUNS + attempt;
    const where = `seed ${seed}, run ${attempt}, ${JSON.stringify(options)}`;
    const { behaviour } = run(plain, input, exits, () => {});
    const truths = run(traced, input, exits, (_, lines) =>
      [...lines].map((line) => program.offsets.get(line)),
    ).seen;
    for (const { module, known, inferred } of variants) {
      const seen = truths.map((offsets) => new Set(offsets.filter((offset) => known.has(offset))));
      assert.deepEqual(run(module, input, exits, inferred), { behaviour, seen }, where);
    }
    return behaviour.ending;
  });
}

export function checkSeeds(first, count, recent) {
  const endings = {};
  for (let seed = first; seed < first + count; seed++) {
    const exits = ['anywhere', 'anywhere', 'calls', 'explicit'][seed % 4];
    for (const ending of checkGenerated(seed, { exits, recent }))
      endings[ending] = (endings[ending] ?? 0) + 1;
  }
  return endings;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [first, count, recent] = process.argv.slice(2);
  console.log(JSON.stringify(checkSeeds(Number(first), Number(count), recent === 'recent')));
}
