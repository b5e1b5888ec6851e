/** `node check-generated.js <first seed> <count> [recent]` checks generated modules under every exit model. */
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { seeded } from './encode.js';
import { generate } from './generate.js';
import { answers, firedProbes } from './support.js';

const RUNS = 4;

/** Returns all that the host can see of a run. `look` is called at each call to the host, and at the end. */
function run(module, seed, exits, look) {
  const random = seeded(seed);
  const lines = new Set();
  const log = [];
  const host = () => {
    log.push(instance.exports.state.value);
    if (exits === 'explicit') return;
    if (log.length < 3) look(instance, lines);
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
  look(instance, lines);
  return { ending, log, state: state.value, memory: new Uint32Array(memory.buffer)[0] };
}

/** The offset that each line of the plan's one file stands for. */
function offsetsOf(plan, program) {
  const { path, text } = plan.files[0];
  if (path === 'program.txt') return program.offsets;
  return new Map(text.split('\n').map((line, at) => [at + 1, Number(/0x\w+$/.exec(line)?.[0])]));
}

/** Returns how the runs ended. */
export function checkGenerated(seed, options) {
  const { exits } = options;
  const program = generate(seed, options);
  const [plain, traced] = [program.bare, program.traced].map((bytes) => new WebAssembly.Module(bytes));
  const variants = [
    [program.mapped, { exits }],
    [program.bare, { exits }],
    [program.bare, { placement: 'every' }],
  ].map(([bytes, settings]) => {
    const made = instrumentWasm(bytes, settings);
    return { plan: made.plan, module: new WebAssembly.Module(made.bytes), offsets: offsetsOf(made.plan, program) };
  });
  return Array.from({ length: RUNS }, (_, attempt) => {
    const input = seed * RUNS + attempt;
    const where = `seed ${seed}, run ${attempt}, ${JSON.stringify(options)}`;
    const expected = run(plain, input, exits, () => {});
    const truths = [];
    run(traced, input, exits, (_, lines) => truths.push(new Set([...lines].map((line) => program.offsets.get(line)))));
    for (const { plan, module, offsets } of variants) {
      const moments = truths.values();
      const look = (instance) => {
        const [{ lines }] = Object.values(answers(plan, firedProbes(instance, plan)));
        const inferred = new Set(Object.keys(lines).flatMap((line) => (lines[line] ? [offsets.get(+line)] : [])));
        const known = new Set(offsets.values());
        const truth = [...moments.next().value].filter((offset) => known.has(offset));
        assert.deepEqual([...inferred].sort(), truth.sort(), where);
      };
      assert.deepEqual(run(module, input, exits, guarded(look)), expected, where);
      if (failure) throw failure;
    }
    return expected.ending;
  });
}

let failure;

/** A module's handlers would catch a failed assertion. */
function guarded(look) {
  failure = undefined;
  return (instance) => {
    try {
      look(instance);
    } catch (error) {
      failure ??= error;
    }
  };
}

export function checkSeeds(first, count, recent) {
  const endings = {};
  for (let seed = first; seed < first + count; seed++) {
    const exits = ['anywhere', 'anywhere', 'calls', 'explicit'][seed % 4];
    for (const ending of checkGenerated(seed, { exits, recent })) endings[ending] = (endings[ending] ?? 0) + 1;
  }
  return endings;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [first, count, recent] = process.argv.slice(2);
  console.log(JSON.stringify(checkSeeds(Number(first), Number(count), recent === 'recent')));
}
