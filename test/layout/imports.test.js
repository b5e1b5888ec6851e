/** Holds the layering of docs/architecture.md. oxlint refuses cycles between single files. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { test } from 'node:test';
import { checkout } from '../support/project.js';

/** Each may import only from itself and from earlier rows. */
const LAYERS = [
  ['graph', 'runtime', 'errors'],
  ['data'],
  ['config', 'subset'],
  ['compiled', 'llvm'],
  ['js', 'wasm', 'native', 'graph-files', 'collect'],
  ['report'],
  ['integrations'],
  ['covered'],
  ['launch'],
  ['cli', 'index'],
];

const src = join(checkout, 'src');
const files = readdirSync(src, { recursive: true }).filter((path) => path.endsWith('.ts'));

const partOf = (path) => path.split(sep)[0].replace(/\.\w+$/, '');
const layerOf = (path) => LAYERS.findIndex((parts) => parts.includes(partOf(path)));

/** Lazy loads go through `import()`, `require` or a URL, so every relative name of a script counts. */
function importsOf(file) {
  const names = readFileSync(join(src, file), 'utf8').match(/(?<=')\.\.?\/[\w./-]+\.c?js(?=')/g) ?? [];
  return names.map((name) => join(dirname(file), name));
}

test('every part of src has a layer', () => {
  assert.deepEqual([...new Set(files.map(partOf))].sort(), LAYERS.flat().sort());
});

test('imports point toward graph/', () => {
  const imports = files.flatMap((file) => importsOf(file).map((target) => [file, target]));
  assert.ok(imports.length > files.length);
  const wrong = imports.filter(
    ([file, target]) => partOf(target) !== partOf(file) && layerOf(target) >= layerOf(file),
  );
  assert.deepEqual(wrong, []);
});
