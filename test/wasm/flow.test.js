import assert from 'node:assert/strict';
import { test } from 'node:test';
import vm from 'node:vm';
import { describeWasm, instrumentWasm } from '../../dist/wasm/index.js';
import { answers, firedProbes, wat } from './support.js';

const moduleOf = (body) => wat(`(module (memory 1) (tag $e) (func $f (export "f") (param i32) ${body}))`);

/** Such as `0>1 0>2 | 1 2`: the edges, then the exits. */
function draw(body, exits) {
  const [{ graph }] = describeWasm(moduleOf(body), { exits });
  return `${graph.edges
    .map((edge) => edge.join('>'))
    .sort()
    .join(' ')} | ${graph.exits.toSorted().join(' ')}`.trim();
}

const GET = '(local.get 0)';
const CALL = `(call $f ${GET})`;
const LOAD = `(drop (i32.load ${GET}))`;
const DIAMOND = '0>1 0>2 1>3 2>3';

// The body, then its graph under `explicit`, `calls` and `anywhere`. One that is left out equals the last.
const CASES = [
  ['', '| 0'],
  [`(block (block nop)) nop`, '| 0'],
  [`(if ${GET} (then nop) (else nop)) nop`, `${DIAMOND} | 3`],
  [
    `(if ${GET} (then ${CALL}) (else ${LOAD})) nop`,
    `${DIAMOND} | 3`,
    `${DIAMOND} | 1 3`,
    `${DIAMOND} | 1 2 3`,
  ],
  [`(if ${GET} (then return)) nop`, '0>1 0>2 | 1 2'],
  [`(if ${GET} (then (return_call $f ${GET}))) nop`, '0>1 0>2 | 1 2'],
  [`unreachable nop (if ${GET} (then nop))`, '| 0'],
  [`(block (block (br_if 1 ${GET}))) nop`, '0>1 | 1'],
  [`(block (block (br_table 0 1 0 ${GET})) nop) nop`, '0>1 0>2 1>2 | 2'],
  [`nop (loop (br_if 0 ${GET})) nop`, '0>1 1>1 1>2 | 2', '0>1 1>1 1>2 | 2', '0>1 1>1 1>2 | 1 2'],
  [`nop (loop) (if ${GET} (then nop))`, '0>1 1>2 | 1 2', '0>1 1>2 | 1 2', '0>1 1>2 | 0 1 2'],
  [`(try (do ${CALL}) (catch $e nop)) nop`, '0>1 0>2 1>2 | 2', '0>1 0>2 1>2 | 0 2'],
  [`(try (do nop) (catch_all nop)) nop`, '0>1 | 1'],
  [`(try (do (try (do (throw $e)) (catch $e nop))) (catch_all nop))`, '0>1 0>2 | 0 1 2'],
  [`(try (do (try (do (throw $e)) (catch_all nop))) (catch_all nop))`, '0>1 | 0 1'],
  [`(try (do (try (do (throw $e)) (delegate 1))) (catch_all nop))`, '| 0'],
];

for (const [body, ...graphs] of CASES) {
  test(`the graph of ${body || 'an empty function'}`, () => {
    ['explicit', 'calls', 'anywhere'].forEach((exits, at) => {
      assert.equal(draw(body, exits), graphs[at] ?? graphs.at(-1), exits);
    });
  });
}

test('a diamond takes two probes, or one for `functions`, or four for `every`', () => {
  const bytes = moduleOf(`(if ${GET} (then nop) (else nop)) nop`);
  const settings = [{}, { measure: 'functions' }, { placement: 'every' }];
  assert.deepEqual(
    settings.map((options) => instrumentWasm(bytes, options).plan.probes),
    [2, 1, 4],
  );
});

test('the code after a loop that a timeout stopped did not run', () => {
  const { bytes, plan } = instrumentWasm(moduleOf(`nop (loop (br_if 0 ${GET})) nop`));
  const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  assert.throws(() => vm.runInNewContext('f(1)', { f: instance.exports.f }, { timeout: 200 }), /timed out/);
  assert.deepEqual(answers(plan, firedProbes(instance, plan))['module.wasm'].lines, {
    2: true,
    3: true,
    4: false,
  });
});
