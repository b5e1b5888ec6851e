import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { countItems } from '../../dist/data/plan.js';
import { plan, verify } from '../../dist/graph/index.js';
import { instrument } from '../../dist/index.js';
import { describeScript } from '../../dist/js/describe.js';
import { libraries } from '../support/workloads.js';

test("a function's graph has a block per run of items, labelled with their text", () => {
  const source = 'function sign(n) {\n  if (n === 0) return 0;\n  return n.sign;\n}';
  const [{ name, line, labels, items, graph }] = describeScript(source, { path: 'a.js' });
  assert.deepEqual([name, line, items], ['sign', 1, 6]);
  assert.deepEqual(labels, [
    '(caller)',
    'if (n === 0) return 0;',
    'return 0;',
    '(no else)',
    'return n.sign;',
  ]);
  assert.deepEqual(graph.edges.map(String).sort(), ['0,1', '1,2', '1,3', '3,4']);
  assert.deepEqual(graph.exits, [0, 2, 4]);
});

test('a label shows the name that a value is for', () => {
  assert.deepEqual(describeScript('let a = 0, b = a;', { path: 'a.js' })[0].labels, [
    '(caller)',
    'a = 0\nb = a',
  ]);
});

for (const exits of ['anywhere', 'calls', 'explicit']) {
  test(`the functions' plans add up to the file's, with exits ${exits}`, () => {
    const source = readFileSync(libraries[1].file, 'utf8');
    const whole = instrument(source, { path: 'a.js', exits }).plan;
    const totals = { items: 0, probes: 0 };
    for (const { graph, cost, items } of describeScript(source, { path: 'a.js', exits })) {
      const { probes } = plan(graph, { cost });
      assert.ok(verify(graph, probes).valid);
      totals.items += items;
      totals.probes += probes.filter((block) => block > 0).length;
    }
    assert.deepEqual(totals, { items: countItems(whole.files[0]), probes: whole.probes });
  });
}
