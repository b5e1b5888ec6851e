import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { saveSubset } from '../../dist/subset/subset.js';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { readReport } from '../support/report.js';
import { moduleOf } from './encode.js';
import { EXAMPLE, reported, reportedBranches } from './support.js';

/** As if these lines of roman.c had been added. */
function patchFor(first, last) {
  const lines = String(EXAMPLE['roman.c'])
    .split('\n')
    .slice(first - 1, last);
  const hunk = `@@ -${first - 1},0 +${first},${lines.length} @@`;
  return ['--- a/roman.c', '+++ b/roman.c', hunk, ...lines.map((line) => `+${line}`), ''].join('\n');
}

const cover = (root, ...args) => succeeded(runMincov(root, ['--wasm', '--reporter', 'json', ...args]));

test('`--diff` measures only the changed lines of a module', () => {
  const root = makeProject({ ...EXAMPLE, 'change.patch': patchFor(31, 32) });
  const { stderr } = runMincov(root, [
    '--wasm',
    '--reporter',
    'json',
    '--diff',
    'change.patch',
    'node',
    'test.js',
  ]);
  assert.deepEqual(reported(root), { 'roman.c': { lines: { 31: true, 32: false }, functions: {} } }, stderr);
  assert.deepEqual(reportedBranches(root, 'roman.c'), { 31: ['01'] });
});

test('`--only-uncovered` gives, with the earlier data, the report of one full run', () => {
  const more = `import { fromRoman } from './roman.js'; fromRoman('DL');`;
  const root = makeProject({
    ...EXAMPLE,
    'more.js': more,
    'both.js': `import './test.js'; import './more.js';`,
  });
  cover(root, 'node', 'both.js');
  const full = readReport(root)['roman.c'];
  cover(root, 'node', 'test.js');
  assert.notDeepEqual(readReport(root)['roman.c'], full);
  cpSync(join(root, '.mincov'), join(root, 'earlier'), { recursive: true });
  cover(root, '--only-uncovered', 'earlier', 'node', 'more.js');
  assert.deepEqual(readReport(root)['roman.c'], full);

  succeeded(runMincov(root, ['instrument', '--only-uncovered', 'earlier', 'roman.wasm', 'out.wasm']));
  const probed = readFileSync(join(root, 'out.wasm'));
  assert.match(
    WebAssembly.Module.exports(new WebAssembly.Module(probed)).at(-2).name,
    /^__mincov_\w+_[1-6]$/,
  );
  writeFileSync(join(root, 'roman.wasm'), probed);
  cover(root, '--only-uncovered', 'earlier', 'node', 'more.js');
  assert.deepEqual(readReport(root)['roman.c'], full);
});

test('a module that a change does not touch comes back as it is', () => {
  const root = makeProject(EXAMPLE);
  for (const files of [{ 'roman.js': [[1, 9]] }, { 'roman.c': [[1, 1]] }]) {
    const subset = saveSubset(root, { kind: 'change', files });
    for (const original of [EXAMPLE['roman.wasm'], moduleOf([0x01])]) {
      const { bytes, plan } = instrumentWasm(original, { root, subset });
      assert.deepEqual([Buffer.from(bytes), plan.probes], [original, 0]);
    }
  }
});

test('earlier data says nothing about the listing of another build', () => {
  const seen = ['f 1,0,1,15', 's 2,2,2,15'];
  const probesAfter = (earlier) => {
    const subset = saveSubset(makeProject(), { kind: 'uncovered', files: { 'module.wasm': earlier } });
    return instrumentWasm(moduleOf([0x01]), { subset }).plan.probes;
  };
  assert.deepEqual([probesAfter({ seen }), probesAfter({ hash: 'another', seen })], [0, 1]);
});
