import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readModule } from '../../dist/wasm/binary/module.js';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { readLineTable } from '../../dist/wasm/dwarf/line-table.js';
import { DwarfSections, isDropped } from '../../dist/wasm/dwarf/sections.js';
import { readUnits } from '../../dist/wasm/dwarf/units.js';
import { Budget } from '../../dist/wasm/flow/budget.js';
import { makeProject, runMincov, runNode } from '../support/project.js';
import { fixtures, markedBranches, markedLines, reported, reportedBranches } from './support.js';

const CLANG = ['clang-22', '--target=wasm32-wasi', '-Wno-deprecated'];
const RUSTC = ['/usr/bin/rustc', '--target', 'wasm32-wasi'];
// Node 20's WASI can crash in its fast calls.
const RUN = ['--no-warnings', '--no-turbo-fast-api-calls', 'run-wasi.mjs', 'app.wasm'];

function build(source, [compiler, ...flags]) {
  const files = [source, 'run-wasi.mjs'].map((file) => [file, readFileSync(join(fixtures, file))]);
  const root = makeProject(Object.fromEntries(files));
  execFileSync(compiler, [...flags, source, '-o', 'app.wasm'], { cwd: root });
  return root;
}

function cover(root, flags = []) {
  const plain = runNode(root, RUN);
  const run = runMincov(root, ['--wasm', '--reporter', 'json', ...flags, 'node', ...RUN]);
  assert.deepEqual([run.status, run.stdout], [plain.status, plain.stdout]);
  const { 'run-wasi.mjs': _, ...files } = reported(root);
  return { files, stderr: run.stderr };
}

/** `address file line` for each row of the code that was linked. */
function ownRows(file) {
  const bytes = readFileSync(file);
  const dwarf = new DwarfSections(
    bytes,
    readModule(bytes, file).sections,
    file,
    new Budget(file, bytes.length),
  );
  return readUnits(dwarf).flatMap((unit) => {
    const table = readLineTable(unit);
    const rows = [...table.sequences()].filter(([first]) => !isDropped(first.address)).flat();
    return rows.map((row) => `${row.address} ${table.files[row.file].path.split('/').at(-1)} ${row.line}`);
  });
}

function llvmRows(file) {
  const dump = execFileSync('llvm-dwarfdump-22', ['--debug-line', file], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return dump.split(/^debug_line\[/m).flatMap((table) => {
    const listed = table.matchAll(/^file_names\[ *(\d+)\]:\n +name: "(?:.*\/)?(.*)"/gm);
    const names = new Map([...listed].map(([, index, name]) => [index, name]));
    const rows = [...table.matchAll(/^(0x[\da-f]{8,16}) +(\d+) +\d+ +(\d+) /gm)];
    return rows.map(([, address, line, index]) => `${Number(address)} ${names.get(index)} ${line}`);
  });
}

function checkLineTables(root) {
  const file = join(root, 'app.wasm');
  const expected = llvmRows(file);
  assert.ok(expected.length > 1000);
  assert.deepEqual(ownRows(file), expected);
}

const C_FUNCTIONS = { by_length: true, shout: false, fail: true, check: true, main: true };

for (const version of [4, 5]) {
  test(`a C program with DWARF ${version} has the coverage that its source marks`, () => {
    const root = build('words.c', [...CLANG, `-gdwarf-${version}`]);
    const lines = markedLines(join(root, 'words.c'));
    assert.deepEqual(cover(root).files, { 'words.c': { lines, functions: C_FUNCTIONS } });
    checkLineTables(root);
  });
}

test('an optimised C program has the same functions, and inference equals probing every block', () => {
  const root = build('words.c', [...CLANG, '-gdwarf-5', '-O2']);
  const { files } = cover(root);
  assert.deepEqual(files['words.c'].functions, C_FUNCTIONS);
  assert.deepEqual(files, cover(root, ['--placement', 'every']).files);
  checkLineTables(root);
});

test('the C library is left out unless it is asked for, even of a program built without -g', () => {
  const root = build('words.c', CLANG);
  const { files, stderr } = cover(root);
  assert.match(stderr, /\[wasm-no-lines\]/);
  const { functions } = files['app.wasm'];
  assert.deepEqual([functions.check, functions.qsort], [true, undefined]);
  const all = cover(build('words.c', [...CLANG, '-g']), ['--wasm-system']).files;
  assert.equal(all['libc-top-half/musl/src/stdlib/qsort.c'].functions.sift, true);
});

test('a Rust program that panics has the coverage that its source marks', () => {
  const root = build('orders.rs', [...RUSTC, '-g']);
  const { files, stderr } = cover(root);
  assert.match(stderr, /panicked at/);
  assert.deepEqual(Object.keys(files), ['orders.rs']);
  const { lines, functions } = files['orders.rs'];
  assert.deepEqual(functions, { apply: true, largest: true, audit: false, main: true });
  assert.equal(lines[1], undefined, 'the opening comment holds no code');
  for (const [line, ran] of Object.entries(markedLines(join(root, 'orders.rs')))) {
    assert.equal(lines[line], ran, `line ${line}`);
  }
  checkLineTables(root);
});

test('Rust has the branches that its source marks, and none of its checks, until it is optimised', () => {
  const root = build('branches.rs', [...RUSTC, '-g']);
  cover(root);
  assert.deepEqual(reportedBranches(root, 'branches.rs'), markedBranches(join(root, 'branches.rs')));
  const optimised = build('branches.rs', [...RUSTC, '-g', '-O']);
  cover(optimised);
  assert.deepEqual(reportedBranches(optimised, 'branches.rs'), {});
});

test('exceptions add no branches, however they are compiled', () => {
  const clang = [
    'clang-22',
    '--target=wasm32-unknown-unknown',
    '-g',
    '-nostdlib',
    '-Wl,--no-entry,--allow-undefined',
  ];
  for (const model of [
    ['-fwasm-exceptions'],
    ['-fexceptions', '-mllvm', '-enable-emscripten-cxx-exceptions'],
  ]) {
    const root = build('throwing.cpp', [...clang, ...model]);
    const { plan } = instrumentWasm(readFileSync(join(root, 'app.wasm')), { root });
    assert.deepEqual(
      plan.files[0].branches.map(({ loc }) => loc.slice(0, 2).join(':')),
      ['9:15', '10:9', '10:11'],
    );
  }
});
