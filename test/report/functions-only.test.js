import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeProject, runMincov } from '../support/project.js';

test('tables show the share of functions when nothing else is measured', () => {
  const root = makeProject({
    'main.js': "require('./lib/pair.js').used();",
    'lib/pair.js': 'exports.used = () => 1;\nexports.unused = () => 2;',
  });
  const flags = ['--measure=functions', '--reporter=text', '--reporter=html', '--skip-empty'];
  const { stdout } = runMincov(root, [...flags, 'node', 'main.js']);
  const cells = (name) =>
    stdout
      .split('\n')
      .find((row) => row.includes(name))
      ?.split('|')
      .map((cell) => cell.trim());
  assert.equal(cells('All files')[3], '50');
  assert.equal(cells('pair.js')[3], '50');
  assert.equal(cells('main.js'), undefined);
  assert.match(readFileSync(join(root, 'coverage/index.html'), 'utf8'), /class="pct medium">50%</);
});
