import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cli, makeProject, node, runMincov, runNode, userEnvironment } from '../support/project.js';
import { record } from './recording.js';

const FUNCTIONS = 5000;

/** Hit file `n` alone says that function `n` ran. A second plan, with no items, makes each file 20 kB. */
function projectWithHitFiles() {
  const source = Array.from({ length: FUNCTIONS }, (_, n) => `function f${n}() {}\n`).join('');
  const root = makeProject({ 'package.json': '{}', 'a.js': source });
  const { plan } = record(root, 'a.js');
  const ballast = { ...plan, id: 'b'.repeat(20), probes: 120_000, rules: [], files: [] };
  writeFileSync(join(root, `.mincov/plans/${ballast.id}.json`), JSON.stringify(ballast));
  for (let n = 0; n < FUNCTIONS; n++) {
    const bits = Buffer.alloc(FUNCTIONS / 8);
    bits[n >> 3] = 1 << (n & 7);
    const hits = {
      [plan.id]: bits.toString('base64'),
      [ballast.id]: Buffer.alloc(15_000, n).toString('base64'),
    };
    writeFileSync(
      join(root, `.mincov/hits/${n}.json`),
      JSON.stringify({ format: 'mincov-hits', version: 1, hits }),
    );
  }
  return root;
}

test('5,000 hit files, 100 MB in all, merge in a 24 MB heap, with progress on a terminal only', () => {
  const root = projectWithHitFiles();
  const piped = runNode(root, ['--max-old-space-size=24', cli, 'merge', '.mincov', '--output', 'merged']);
  assert.equal(piped.stderr, 'mincov: Merged 5,001 files into merged.\n');
  assert.match(
    runMincov(root, ['report', '-t', 'merged', '-r', 'text-summary']).stdout,
    /Functions +: 100% \( 5000\/5000 \)/,
  );

  const env = userEnvironment({ NODE: node, CLI: cli, SHELL: '/bin/sh' });
  const terminal = spawnSync('script', ['-qec', '"$NODE" "$CLI" report -r none', '/dev/null'], {
    cwd: root,
    env,
    encoding: 'utf8',
  });
  assert.match(terminal.stdout, /Reading hits: \d+ of 5001/);
});

test('a source with 300,000 items, every other line uncovered, is reported', () => {
  const root = makeProject({
    'package.json': '{}',
    'a.js': `let a, b;\n${'b = () =>\na;\n'.repeat(150_000)}`,
  });
  record(root, 'a.js', '', { sourceType: 'commonjs', compile: (code) => `(() => {${code}\n})()` });
  const { stdout, stderr, status } = runMincov(root, ['report', '-r', 'text', '-r', 'lcovonly']);
  assert.equal(status, 0, stderr);
  assert.match(stdout, /a\.js +\| +50 \| +100 \| +0 \| +50 \| .*,299999,300001/);
  assert.match(readFileSync(join(root, 'coverage/lcov.info'), 'utf8'), /^LF:300000\nLH:150000$/m);
});
