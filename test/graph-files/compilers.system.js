/** Reads what the real compilers write. LLVM's own drawing of each function is the reference for its IR. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { readGraphFile } from '../../dist/graph-files/graph-file.js';
import { makeProject } from '../support/project.js';

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const run = (cwd, tool, ...args) => execFileSync(tool, args, { cwd, stdio: 'pipe' });
const read = (folder, file) => readGraphFile(readFileSync(join(folder, file), 'utf8'), file, assert.fail);

async function readDrawings(folder) {
  const graphs = [];
  for (const file of readdirSync(folder))
    if (file.endsWith('.dot')) graphs.push(...(await read(folder, file)));
  return graphs;
}

function outline(graphs) {
  const lines = graphs.map(({ name, names, graph: { edges } }) => {
    const jumps = edges.map((edge) => edge.map((block) => names[block]).join('>'));
    return `${name} from ${names[0]}: ${names.toSorted()}; ${jumps.sort()}`;
  });
  return lines.sort();
}

const clang = (...flags) => [
  'clang++-22',
  '-S',
  '-emit-llvm',
  fixture('unwind.cpp'),
  '-o',
  'out.ll',
  ...flags,
];
const wideSwitch = `void f(int); void wide(int x) { switch (x) { ${Array.from({ length: 80 }, (_, at) => `case ${at}: f(${at});`).join(' ')} } }`;

const BUILDS = {
  'C, with a switch wider than a record label': [
    ['clang-22', '-O1', '-S', '-emit-llvm', 'wide.c', '-o', 'out.ll'],
    ['switch'],
  ],
  'C++ with debug records': [clang('-O2', '-g'), ['invoke', 'resume', 'indirectbr', 'callbr', '#dbg_value']],
  'C++ with named blocks': [clang('-O1', '-fno-discard-value-names'), ['entry:']],
  'C++ for Windows': [
    clang('-O1', '--target=x86_64-pc-windows-msvc'),
    ['catchswitch', 'catchret', 'cleanupret'],
  ],
  Rust: [
    ['/usr/bin/rustc', '-O', '--emit=llvm-ir', fixture('sum.rs'), '-o', 'out.ll'],
    ['invoke', '\n"'],
  ],
};

for (const [title, [command, features]] of Object.entries(BUILDS)) {
  test(`${title}: the IR and opt's DOT give the same graphs`, async () => {
    const folder = makeProject({ 'wide.c': wideSwitch });
    run(folder, ...command);
    const ir = readFileSync(join(folder, 'out.ll'), 'utf8');
    for (const feature of features) assert.ok(ir.includes(feature), feature);
    for (const pass of ['dot-cfg', 'dot-cfg-only']) {
      run(folder, 'opt-22', `-passes=${pass}`, '-disable-output', 'out.ll');
      assert.deepEqual(outline(await readDrawings(folder)), outline(await read(folder, 'out.ll')));
    }
  });
}

test("GCC's DOT gives the blocks and successors of its text dump", async () => {
  const folder = makeProject();
  run(folder, 'g++', '-c', '-fdump-tree-cfg-graph', fixture('unwind.cpp'));
  const dump = readFileSync(
    join(
      folder,
      readdirSync(folder).find((file) => file.endsWith('.cfg')),
    ),
    'utf8',
  );
  const expected = dump
    .split(';; Function ')
    .slice(1)
    .map((part) => {
      const rows = [...part.matchAll(/^;; (\d+) succs \{(.*)\}/gm)];
      return [
        part.split(' ')[0],
        rows
          .flatMap(([, from, successors]) =>
            (successors.match(/\d+/g) ?? []).map((to) => `bb ${from}>bb ${to}`),
          )
          .sort(),
      ];
    });
  const actual = (await readDrawings(folder)).map(({ name, names, graph: { edges, exits } }) => {
    const jumps = edges.map((edge) => edge.map((block) => names[block]).join('>'));
    return [name, [...jumps, ...exits.map((block) => `${names[block]}>bb 1`)].sort()];
  });
  assert.equal(actual.length, 2);
  assert.deepEqual(actual, expected);
});
