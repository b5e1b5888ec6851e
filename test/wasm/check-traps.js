/** `node check-traps.js <first seed> <count> [recent]` checks that nothing traps that was proved unable to. */
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { readModule } from '../../dist/wasm/binary/module.js';
import { findSafeOperations } from '../../dist/wasm/traps/safe-operations.js';
import { generate } from './generate.js';

/** A proof that is off by one byte fails for only one address in many. */
const RUNS = 200;

/** Returns how many operations were proved safe, and how many others trapped. */
export function checkTraps(first, count, recent) {
  const tally = { safe: 0, trapped: 0 };
  for (let seed = first; seed < first + count; seed++) {
    const { bare, traced, lineAt } = generate(seed, { accesses: true, recent });
    const module = readModule(bare, 'generated');
    const safe = module.bodies.flatMap((body) => [...findSafeOperations(module, body)]);
    const trapped = trappingLines(traced);
    assert.deepEqual(
      safe.filter((offset) => trapped.has(lineAt.get(offset))),
      [],
      `seed ${seed}`,
    );
    tally.safe += safe.length;
    tally.trapped += trapped.size;
  }
  return tally;
}

function trappingLines(traced) {
  const trapped = new Set();
  let lastLine;
  const env = { host() {}, trace: (line) => (lastLine = line) };
  const { table, fuel } = new WebAssembly.Instance(new WebAssembly.Module(traced), { env }).exports;
  for (let attempt = 0; attempt < RUNS; attempt++) {
    fuel.value = 30;
    try {
      table.get(2 + (attempt % 4))();
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) trapped.add(lastLine);
    }
  }
  return trapped;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [first, count, recent] = process.argv.slice(2);
  console.log(JSON.stringify(checkTraps(Number(first), Number(count), recent === 'recent')));
}
