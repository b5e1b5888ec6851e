import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { countItems } from '../../dist/data/plan.js';
import { instrument } from '../../dist/js/instrument.js';
import { instrumentWasm } from '../../dist/wasm/index.js';
import { checkout, makeProject, runMincov } from '../support/project.js';

const read = (path) => readFileSync(join(checkout, path), 'utf8');
const root = makeProject({
  'library.js': read('node_modules/decimal.js/decimal.js'),
  'typed.ts': 'export const sign = (x: number): string => (x < 0 ? "<minus>" : "plus");',
  'broken.js': '\nlet = = 1;',
  'roman.wasm': readFileSync(join(checkout, 'examples/wasm/roman.wasm')),
});
const totalsOf = (...args) => JSON.parse(runMincov(root, ['plan', '--json', ...args]).stdout).totals;

for (const exits of ['anywhere', 'explicit']) {
  test(`--exits ${exits}: the plan counts the items and probes that instrumenting does`, () => {
    const { plan } = instrument(readFileSync(join(root, 'library.js'), 'utf8'), {
      path: 'library.js',
      exits,
    });
    assert.deepEqual(totalsOf('library.js', '--exits', exits), {
      items: countItems(plan.files[0]),
      probes: plan.probes,
    });
    const module = instrumentWasm(readFileSync(join(root, 'roman.wasm')), {
      path: 'roman.wasm',
      root,
      exits,
    });
    assert.equal(totalsOf('roman.wasm', '--exits', exits).probes, module.plan.probes);
  });
}

test('a picture of TypeScript holds its source text', () => {
  assert.equal(runMincov(root, ['plan', 'typed.ts', '--svg', 'typed.svg']).status, 0);
  assert.match(readFileSync(join(root, 'typed.svg'), 'utf8'), /probe P\d<\/text><text[^>]*>"&lt;minus&gt;"</);
});

test('a script that does not parse is named with its line', () => {
  const { status, stderr } = runMincov(root, ['plan', 'broken.js']);
  assert.equal(status, 1);
  assert.match(stderr, /broken\.js:2/);
});

test('the table and the picture in docs/plan.md are what the command makes', () => {
  const source = join(checkout, 'docs/images/shipping.js');
  assert.ok(read('docs/plan.md').includes(`shipping.js\n${runMincov(root, ['plan', source]).stdout}\`\`\``));
  runMincov(root, ['plan', source, '--svg', 'plan.svg']);
  const texts = (svg) => svg.match(/[^>]*(?=<\/text>)/g);
  assert.deepEqual(texts(readFileSync(join(root, 'plan.svg'), 'utf8')), texts(read('docs/images/plan.svg')));
});
