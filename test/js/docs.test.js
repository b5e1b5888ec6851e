import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, makeProject, runMincov, runNode } from '../support/project.js';

const snippet = (page, language) =>
  readFileSync(join(checkout, page), 'utf8').split(`\`\`\`${language}\n`)[1].split('```')[0];

test('the example in docs/api.md runs', () => {
  const app = 'var n = 1;\nif (n > 1)\n  n = 0;\n';
  const root = makeProject(
    { 'package.json': '{}', 'app.js': app, 'measure.mjs': snippet('docs/api.md', 'js') },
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
    snippet('README.md', 'text')
      .split('\n')
      .filter((line) => !printed.includes(line)),
    [],
  );
});
