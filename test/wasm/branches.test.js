import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { firedProbes, fixtures, inferredBranches, markedBranches } from './support.js';

function run(file, options) {
  const original = readFileSync(join(fixtures, file));
  const { bytes, plan } = instrumentWasm(original, { root: fixtures, ...options });
  const [plain, probed] = [original, bytes].map(
    (each) => new WebAssembly.Instance(new WebAssembly.Module(each)),
  );
  assert.equal(probed.exports.run(3), plain.exports.run(3));
  return { file: plan.files[0], branches: inferredBranches(plan, firedProbes(probed, plan)) };
}

for (const language of ['c', 'cpp']) {
  test(`branches.${language} has the branches that it marks, and none that the compiler added`, () => {
    const marked = markedBranches(join(fixtures, `branches.${language}`));
    for (const options of [{}, { exits: 'explicit' }, { placement: 'every' }])
      assert.deepEqual(run(`branches-${language}.wasm`, options).branches, marked);
  });
}

test('a branch has the type of its construct, and a case is shown at its code', () => {
  const { branches } = run('branches-c.wasm').file;
  const at = (line) => branches.find(({ loc }) => loc[0] === line);
  assert.deepEqual(
    [10, 21, 41].map((line) => at(line).type),
    ['if', 'cond-expr', 'switch'],
  );
  assert.deepEqual(
    at(48).arms.map(({ loc }) => loc[0]),
    [49, 50, 51, 48],
  );
});

test('optimised code has lines but no branches, and so has `--measure statements`', () => {
  for (const { file } of [run('branches-c-O2.wasm'), run('branches-c.wasm', { measure: 'statements' })]) {
    assert.ok(file.statements.length > 10);
    assert.deepEqual(file.branches, []);
  }
});

test('a function reaches from its declaration to its closing brace', () => {
  const extents = run('branches-cpp.wasm').file.functions.map(
    ({ name, loc }) => `${name} ${loc[0]}-${loc[2]}`,
  );
  for (const extent of ['Guard 8-10', '~Guard 11-11', 'smaller 15-18', 'run 22-37', 'operator() 33-35'])
    assert.ok(extents.includes(extent), `${extent} is not among ${extents}`);
});
