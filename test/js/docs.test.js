import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { codeBlocks } from '../support/docs.js';
import { checkout, makeProject, runMincov, runNode } from '../support/project.js';

test('the example in docs/api.md runs', () => {
  const app = 'var n = 1;\nif (n > 1)\n  n = 0;\n';
  const root = makeProject(
    { 'package.json': '{}', 'app.js': app, 'measure.mjs': codeBlocks('docs/api.md', 'js')[0] },
    ['mincov'],
  );
  const { stdout, stderr } = runNode(root, ['measure.mjs']);
  assert.match(stdout, /Statements +: 66\.66% \( 2\/3 \)/);
  assert.match(stderr, /lines \(66\.66%\)/);
});

test("the README shows the example project's real report", () => {
  const root = makeProject();
  cpSync(join(checkout, 'examples/shop'), root, { recursive: true });
  const { stdout, stderr, status } = runMincov(root, ['node', '--test', '--test-reporter=dot']);
  assert.equal(status, 0);
  const printed = (stdout + stderr).split('\n').map((line) => line.trimEnd());
  assert.deepEqual(
    codeBlocks('README.md', 'text')[0]
      .split('\n')
      .filter((line) => !printed.includes(line)),
    [],
  );
});
