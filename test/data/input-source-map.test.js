import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { readInputSourceMap } from '../../dist/data/source-maps/input-source-map.js';
import { makeProject } from '../support/project.js';

const mapOf = (source, rest) =>
  JSON.stringify({ version: 3, sources: [source], names: [], mappings: 'AAAA', ...rest });
const root = makeProject({
  'src/é a.ts': 'text',
  'dist/maps/a b.map': `\uFEFF${mapOf('../../src/é a.ts')}`,
  'dist/bad.map': '{',
});
const read = (text) => readInputSourceMap(text, join(root, 'dist/a.js'));
const inline = (...args) =>
  `//# sourceMappingURL=data:application/json;charset=utf-8;base64,${Buffer.from(mapOf(...args)).toString('base64')}`;

for (const [label, text] of Object.entries({
  inline: inline('../src/é a.ts'),
  'in another folder, with CRLF': 'a()\r\n//# sourceMappingURL=maps/a b.map\r\n//# debugId=1\r\n',
  'by URL': '/*# sourceMappingURL=maps/a%20b.map?v=1 */',
  'with a source root': inline('é a.ts', { sourceRoot: '../src/' }),
  "with a web server's source root": inline('src/é a.ts', { sourceRoot: '/' }),
  'with an absolute source': inline(join(root, 'src/é a.ts')),
  'with a file URL': inline(pathToFileURL(join(root, 'src/é a.ts')).href),
  'with an escaped source': inline('../src/%C3%A9%20a.ts'),
  'with backslashes': inline('..\\src\\é a.ts'),
  'from webpack': inline('webpack://@scope/app/./src/é a.ts?5f3c'),
  'from webpack, with no name': inline('webpack:///src/é a.ts'),
})) {
  test(`finds the source of a map ${label}`, () => {
    const { sources, sourcesContent } = read(text);
    assert.deepEqual([sources, sourcesContent], [['../src/é a.ts'], ['text']]);
  });
}

test('a map that is missing, broken or only mentioned counts as none', () => {
  const mentions = [`const a = \`\n${inline('a.ts')}\n\`;`, 'a("//# sourceMappingURL=maps/a b.map")'];
  for (const text of ['//# sourceMappingURL=absent.map', '//# sourceMappingURL=bad.map', ...mentions]) {
    assert.equal(read(text), undefined, text);
  }
});
