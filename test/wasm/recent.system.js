/** What Node 20 lacks: GC, `try_table`, typed references, memory64, multi-memory, module imports, JSPI. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { Decoder } from '../../dist/wasm/binary/decoder.js';
import { PLAIN } from '../../dist/wasm/binary/opcodes.js';
import { moduleInput } from '../../dist/wasm/binary/reader.js';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { installNode, installPackages } from '../support/packages.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { leb, moduleOf } from './encode.js';
import { fixtures, reported } from './support.js';

const node = installNode(24);
const tools = createRequire(
  join(installPackages(['@bytecodealliance/jco-transpile@0.25.0']), 'package.json'),
);
const { parse, print } = await import(tools.resolve('@bytecodealliance/jco-transpile/wasm-tools'));
const recent = await parse(readFileSync(join(fixtures, 'recent.wat'), 'utf8'));

function cover(files, flags = []) {
  const root = makeProject(files);
  const run = succeeded(runMincov(root, ['--wasm', '--reporter', 'json', node, ...flags, 'main.mjs']));
  return { stdout: run.stdout, ...reported(root)['app.wasm'] };
}

test('generated modules with the instructions of WebAssembly 3.0 equal their trace', () => {
  const output = execFileSync(node, [join(fixtures, '../check-generated.js'), '0', '120', 'recent']);
  const endings = Object.keys(JSON.parse(output));
  for (const ending of ['exception', 'illegal cast', 'dereferencing a null pointer'])
    assert.ok(endings.includes(ending));
});

test('a module with GC types and two memories is covered through `import`', () => {
  const main = `import { run } from './app.wasm';
    try { console.log(run(0n)); run(1n << 40n); } catch ({ message }) { console.log(message); }`;
  const { stdout, functions } = cover({ 'app.wasm': recent, 'main.mjs': main });
  assert.equal(stdout, '42\nmemory access out of bounds\n');
  assert.deepEqual(functions, { double: true, unreached: false, run: true });
});

test('this Node instruments such a module for a newer engine, whether or not it can run it', () => {
  const root = makeProject({ 'app.wasm': instrumentWasm(recent).bytes });
  const run = "new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync('app.wasm'))).exports.run(0n)";
  assert.equal(execFileSync(node, ['--print', run], { cwd: root, encoding: 'utf8' }), '42\n');
});

test('a call that JSPI suspends loses no hit', async () => {
  const module = await parse(`(module (import "env" "wait" (func $wait))
    (func $after) (func $run (export "run") (call $wait) (call $after)))`);
  const main = `import { readFileSync } from 'node:fs';
    const wait = new WebAssembly.Suspending(() => new Promise((done) => setTimeout(done, 100)));
    const { instance } = await WebAssembly.instantiate(readFileSync('app.wasm'), { env: { wait } });
    await WebAssembly.promising(instance.exports.run)();`;
  const { functions } = cover({ 'app.wasm': module, 'main.mjs': main }, ['--experimental-wasm-jspi']);
  assert.deepEqual(functions, { after: true, run: true });
});

const MAY_TRAP =
  /load|store|atomic\.(?!fence)|^i\d+\.(div|rem|trunc_f)|^(struct|array|i31)\.|^ref\.(cast|as_non_null)|^(memory|table)\.(get|set|init|copy|fill)/;
/** Proposals that wasm-tools knows and engines do not ship. */
const UNSHIPPED =
  /^(cont\.|suspend|resume|switch|f16x8|memory\.discard|(global|table|struct|array)\.atomic|ref\.i31_shared)|f16|desc|atomic\.pause|^pause/;
const PADDING = 24;
const I32_LOAD = 0x28;

/** Zeros after an opcode are its immediates, and then read as `unreachable`, which shows where it ends. */
async function askWasmTools(opcode) {
  const closing = [0x02, 0x03, 0x04, 0x06, 0x1f].includes(opcode[0]) ? [0x0b] : [];
  const text = await print(moduleOf([...opcode, ...new Uint8Array(PADDING), ...closing])).catch(() => '');
  const [name, ...rest] = text.match(/(?<=^ {4,})[a-z][\w.]*/gm) ?? [];
  if (!name || UNSHIPPED.test(name)) return undefined;
  const length = opcode.length + PADDING - rest.filter((next) => next === 'unreachable').length;
  return { length, mayTrap: MAY_TRAP.test(name) };
}

function askDecoder(opcode) {
  const bytes = Uint8Array.of(...opcode, ...new Uint8Array(PADDING));
  const decoder = new Decoder(moduleInput(bytes, 'test'), { start: 0, end: bytes.length });
  try {
    decoder.next();
  } catch (error) {
    assert.match(error.message, /unknown opcode/);
    return undefined;
  }
  return { length: decoder.at, mayTrap: decoder.effect === PLAIN[I32_LOAD].effect };
}

test('every opcode has the length that wasm-tools gives it, and may trap if its name says so', async () => {
  const upTo = (count) => Array.from({ length: count }, (_, code) => code);
  // These cannot stand alone; the generated modules have them.
  const closers = [0x05, 0x07, 0x0b, 0x18, 0x19];
  const plain = upTo(0xfb).flatMap((code) => (closers.includes(code) ? [] : [[code]]));
  const prefixed = [0xfb, 0xfc, 0xfd, 0xfe].flatMap((prefix) =>
    upTo(0x140).map((code) => [prefix, ...leb(code)]),
  );
  const [own, theirs] = [{}, {}];
  for (const opcode of [...plain, ...prefixed]) {
    const key = Buffer.from(opcode).toString('hex');
    [own[key], theirs[key]] = [askDecoder(opcode), await askWasmTools(opcode)];
  }
  assert.ok(Object.values(theirs).filter(Boolean).length > 550);
  assert.deepEqual(own, theirs);
});
