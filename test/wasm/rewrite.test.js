import assert from 'node:assert/strict';
import { test } from 'node:test';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { i32, leb, moduleOf, name, withSection } from './encode.js';
import { answers, firedProbes, wat } from './support.js';

const { Instance, Module } = WebAssembly;

const original = wat(`(module
  (import "env" "base" (global $base i32))
  (import "env" "table" (table 2 funcref))
  (memory (export "memory") 1 1)
  (global $count (export "count") (mut i32) (i32.const 5))
  (elem (i32.const 1) $crash)
  (data (i32.const 0) "data")
  (start $begin)
  (func $begin (global.set $count (i32.add (global.get $count) (global.get $base))))
  (func $crash unreachable)
  (func $store (export "store") (param i32)
    (if (local.get 0) (then (i32.store (i32.const 8) (local.get 0))) (else (call_indirect (i32.const 1))))))`);

function observe(bytes) {
  const module = new Module(bytes);
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 2 });
  const { store, memory, count } = new Instance(module, { env: { base: 2, table } }).exports;
  store(77);
  let frames;
  assert.throws(
    () => store(0),
    ({ stack }) => !!(frames = stack.match(/at \w+ \(wasm|wasm-function\[\d+\]/g)),
  );
  return {
    imports: Module.imports(module),
    exports: Module.exports(module).filter((entry) => !entry.name.startsWith('__mincov_')),
    names: Buffer.from(Module.customSections(module, 'name')[0]),
    memory: Buffer.from(memory.buffer),
    count: count.value,
    indexes: [store.name, table.get(1).name, table.length],
    frames,
  };
}

test('imports, exports, memory, indexes and names stay as they were', () => {
  const expected = observe(original);
  assert.equal(expected.frames.length, 4);
  assert.deepEqual(observe(instrumentWasm(original).bytes), expected);
});

test('sections that hold code offsets are removed, and other custom sections are kept', () => {
  const stale = [
    '.debug_loc',
    'sourceMappingURL',
    'external_debug_info',
    'metadata.code.branch_hint',
    'build_id',
  ];
  const kept = ['producers', 'dylink.0', 'mine'];
  const bytes = [...stale, ...kept].reduce((all, title) => withSection(all, title, name('x')), original);
  const module = new Module(instrumentWasm(bytes).bytes);
  assert.deepEqual(
    [...stale, ...kept].filter((title) => Module.customSections(module, title).length > 0),
    kept,
  );
});

/** `run(n)` enters the nth of `count` arms. */
function chooser(count) {
  const check = (value) => [0x20, 0, ...i32(value), 0x46, 0x04, 0x40, 0x01, 0x0b];
  return moduleOf(Array.from({ length: count }, (_, value) => check(value)).flat());
}

function armsEntered(source, chosen) {
  const { bytes, plan } = instrumentWasm(source);
  const instance = new Instance(new Module(bytes));
  chosen.forEach((value) => instance.exports.run(value));
  const { lines } = answers(plan, firedProbes(instance, plan))['module.wasm'];
  const arms = Object.values(lines).filter((_, block) => block % 2 === 1);
  return arms.flatMap((ran, value) => (ran ? [value] : []));
}

function withGlobals(bytes, count) {
  const EXPORTS_AT = 19;
  const content = Buffer.concat([
    Buffer.from(leb(count)),
    Buffer.alloc(5 * count, Buffer.of(0x7f, 0, 0x41, 0, 0x0b)),
  ]);
  const header = Buffer.of(6, ...leb(content.length));
  return Buffer.concat([bytes.subarray(0, EXPORTS_AT), header, content, bytes.subarray(EXPORTS_AT)]);
}

test('each of 10,000 probes is read back', () => {
  const chosen = [0, 5, 6, 29, 30, 3808, 3809, 3810, 4999, 7620, 9999];
  assert.deepEqual(armsEntered(chooser(10_000), chosen), chosen);
});

test('probes share globals when those run short, and are refused when that is not enough', () => {
  const chosen = [0, 1, 4, 11, 30, 99];
  assert.deepEqual(armsEntered(withGlobals(chooser(100), 999_950), chosen), chosen);
  assert.throws(() => instrumentWasm(withGlobals(chooser(100), 999_996)), { code: 'too-large' });
});

test('a module without code comes back untouched', () => {
  const empty = wat('(module (memory 1))');
  const { bytes, plan, warnings } = instrumentWasm(empty);
  assert.deepEqual([Buffer.from(bytes), plan.files, warnings], [empty, [], []]);
});

test('a module is not instrumented twice', () => {
  assert.throws(() => instrumentWasm(instrumentWasm(original).bytes), { code: 'already-instrumented' });
});

test('the same input gives the same output, and other options give another plan', () => {
  assert.deepEqual(instrumentWasm(original), instrumentWasm(new Uint8Array(original).buffer));
  assert.notEqual(instrumentWasm(original).plan.id, instrumentWasm(original, { exits: 'calls' }).plan.id);
});

test('wrong arguments are named', () => {
  assert.throws(() => instrumentWasm('app.wasm'), /must be given as a Buffer/);
  assert.throws(
    () => instrumentWasm(original, { exits: 'call' }),
    /`exits` is "call".*anywhere, calls, explicit/,
  );
});
