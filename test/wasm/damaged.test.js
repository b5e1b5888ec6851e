import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readModule } from '../../dist/wasm/binary/module.js';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { leb, moduleOf, PREAMBLE, seeded, withSection } from './encode.js';
import { generate } from './generate.js';
import { fixtures } from './support.js';

const ROUNDS = Number(process.env.MINCOV_TEST_MUTATIONS ?? 600);
const SAMPLES = ['shapes-dwarf4.wasm', 'shapes-dwarf5-O2.wasm'].map((file) =>
  readFileSync(join(fixtures, file)),
);

/** The code of the error, or `accepted` if the output is as valid as the input. */
function outcome(bytes) {
  try {
    const made = instrumentWasm(bytes, { root: fixtures, path: 'app.wasm' });
    if (made.warnings.some(({ code }) => code === 'wasm-unchecked')) return 'wasm-unchecked';
    assert.ok(WebAssembly.validate(bytes) && WebAssembly.validate(made.bytes));
    return 'accepted';
  } catch (error) {
    if (error.name !== 'MincovError') throw error;
    assert.match(error.message, /app\.wasm/);
    return error.code;
  }
}

function mutate(bytes, random, from) {
  const copy = Uint8Array.from(bytes);
  for (let left = 1 + random(3); left > 0; left--) {
    const at = from + random(copy.length - from);
    if (random(4) === 0) copy.fill([0, 0x80, 0xff][random(3)], at, at + 1 + random(8));
    else copy[at] = random(256);
  }
  return copy;
}

test('every truncation that is not a module is refused', () => {
  const [whole] = SAMPLES;
  for (let length = 0; length < whole.length; length++) {
    const part = whole.subarray(0, length);
    const result = outcome(part);
    if (!WebAssembly.validate(part)) assert.equal(result, 'bad-wasm');
  }
});

test('mutated code is refused, or instrumented correctly', () => {
  const random = seeded(1);
  const { bare, mapped } = generate(4);
  const seen = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    seen.add(outcome(mutate(bare, random, 0))).add(outcome(mutate(mapped, random, bare.length)));
  }
  assert.ok(seen.has('bad-wasm') && seen.has('accepted'));
});

test('mutated DWARF is refused, or instrumented correctly', () => {
  const random = seeded(2);
  for (const sample of SAMPLES) {
    const { start } = readModule(sample, '').sections.find(({ name }) => name.startsWith('.debug_'));
    const seen = new Set(Array.from({ length: ROUNDS }, () => outcome(mutate(sample, random, start))));
    assert.ok(seen.has('bad-debug-info') && seen.has('accepted'));
  }
});

const REFUSALS = [
  ['an unknown opcode', moduleOf([0x01, 0x27]), /unknown opcode 0x27 at offset 34 \(0x22\)/],
  ['an unknown SIMD opcode', moduleOf([0xfd, ...leb(0x9a)]), /unknown opcode 0xfd 0x9a at offset 33/],
  ['a huge branch table', moduleOf([0x0e, ...leb(2 ** 32 - 1)]), /length of 4294967295 runs past the end/],
  ['a branch to nowhere', moduleOf([0x0c, 9]), /label 9 does not exist at offset 33/],
  ['a type error', moduleOf([0x6a]), /is not a valid module: .*i32\.add/],
  ['an index that only probes would make valid', moduleOf([0x23, 0, 0x1a]), /is not a valid module/],
  ['the text format', Buffer.from('(module)'), /is not a WebAssembly binary/],
  ['a component', Buffer.from([...PREAMBLE.slice(0, 4), 13, 0, 1, 0]), /is a WebAssembly component/],
  ['an object file', withSection(moduleOf([]), 'linking', [2]), /is an object file/],
  ['cut DWARF', withSection(moduleOf([]), '.debug_info', [99, 0, 0, 0, 4]), /in \.debug_info, at offset \d+/],
];

for (const [what, bytes, message] of REFUSALS) {
  test(`${what} is refused with its cause`, () => {
    assert.throws(() => instrumentWasm(bytes), { name: 'MincovError', message });
  });
}

const repeat = (count, bytes) => Array.from({ length: count }, () => bytes).flat();

test('a nest of 50,000 branches takes no recursion', () => {
  const bytes = moduleOf([...repeat(50_000, [0x20, 0, 0x04, 0x40]), ...repeat(50_000, [0x0b])]);
  assert.equal(instrumentWasm(bytes).plan.probes, 50_000);
});

test('handlers that would need quadratic edges are refused', () => {
  const opening = repeat(5000, [0x06, 0x40, 0x20, 0, 0x10, 0, 0x20, 0, 0x0d, 0]);
  const bytes = moduleOf([...opening, ...repeat(5000, [0x07, 0, 0x0b])]);
  assert.throws(() => instrumentWasm(bytes), { code: 'too-large', message: /too many exception handlers/ });
});
