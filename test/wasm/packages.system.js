import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { makeProject, runMincov, runNode, succeeded } from '../support/project.js';
import { fixtures, reported } from './support.js';
import { MODULES, packages, WORKLOADS } from './workloads.js';

function cover(flags, args) {
  const root = makeProject();
  const run = succeeded(runMincov(root, ['--wasm', '--reporter', 'json', ...flags, 'node', ...args]));
  return { stdout: run.stdout, files: reported(root) };
}

for (const name of Object.keys(WORKLOADS)) {
  test(`${name} behaves as before under its own glue, and inference equals probing every block`, () => {
    const args = [join(fixtures, 'run-workload.mjs'), name];
    const [inferred, probed] = [[], ['--placement', 'every']].map((flags) => cover(flags, args));
    assert.match(inferred.stdout, /failed: /);
    assert.equal(inferred.stdout, runNode(packages, args).stdout);
    assert.deepEqual(inferred, probed);
    const lines = Object.values(inferred.files).flatMap((file) => Object.values(file.lines));
    assert.ok(lines.filter((ran) => ran).length > 1000 && lines.filter((ran) => !ran).length > 1000);
  });
}

test("the paper's model probes about 60% of the blocks", () => {
  for (const name of ['sql.js', 'quickjs-emscripten', 'resvg-wasm']) {
    const { plan } = instrumentWasm(readFileSync(MODULES[name]), { exits: 'explicit' });
    const share = plan.probes / plan.files[0].statements.length;
    assert.ok(share > 0.55 && share < 0.65, `${name}: ${share}`);
  }
});

test('`calls` cuts the size that probing every block adds to SQLite by a quarter', () => {
  const bytes = readFileSync(MODULES['sql.js']);
  const added = (options) => instrumentWasm(bytes, options).bytes.length - bytes.length;
  assert.ok(added({ exits: 'calls' }) < 0.75 * added({ placement: 'every' }));
});

test('esbuild-wasm is instrumented in under 1.5 GB, and still works', () => {
  const { stdout } = runNode(packages, [join(fixtures, 'instrument-once.mjs'), MODULES['esbuild-wasm']]);
  assert.ok(JSON.parse(stdout).peakBytes < 1.5e9, stdout);
  const root = makeProject({ 'input.ts': 'let x: number = 1 + 2' });
  const esbuild = join(MODULES['esbuild-wasm'], '../bin/esbuild');
  const run = runMincov(root, [
    '--wasm',
    '--reporter',
    'text-summary',
    'node',
    esbuild,
    '--minify',
    'input.ts',
  ]);
  assert.match(run.stdout, /^let x=3;\n.*Functions +: [\d.]+% \( \d{3,}\/\d{4,} \)/s, run.stderr);
});
