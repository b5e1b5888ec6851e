import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { decodedMappings, TraceMap } from '@jridgewell/trace-mapping';
import { readInputSourceMap } from '../../dist/data/source-maps/input-source-map.js';
import { makeProject } from '../support/project.js';

const mapOf = (sources, rest) => ({
  version: 3,
  sources: [sources].flat(),
  names: [],
  mappings: 'AAAA',
  ...rest,
});
const repository = makeProject({
  'package.json': '{"name": "top"}',
  'src/top.ts': 'top',
  'app/package.json': '{"name": "app"}',
  'app/index.js': 'index',
  'app/src/é a.ts': 'text',
  'app/src/[id]/(b)#1.ts': 'odd',
  'app/dist/package.json': '{"type": "module"}',
  'app/dist/maps/a b.map': `\uFEFF${JSON.stringify(mapOf('../../src/é a.ts'))}`,
  'app/dist/bad.map': '{',
  'app/dist/beside.map': JSON.stringify(mapOf('../src/é a.ts')),
});
const root = join(repository, 'app');
const embed = (map) =>
  `//# sourceMappingURL=data:application/json;charset=utf-8;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
const inline = (...args) => embed(mapOf(...args));

function read(comment, code = 'a();\n') {
  const [file, said] = [join(root, 'dist/a.js'), []];
  writeFileSync(file, code + comment);
  return { ...readInputSourceMap(code + comment, file, (warning) => said.push(warning)), said };
}

const NAMES = [
  '../src/é a.ts',
  'src/é a.ts',
  './src/é a.ts',
  '/src/é a.ts',
  'app/src/é a.ts',
  '../../../../ci/src/é a.ts',
  '../src/%C3%A9%20a.ts',
  '../src/é a.ts?vue&type=script',
  '..\\src\\é a.ts',
  'C:\\Users\\ci\\app\\src\\é a.ts',
  'file:///C:/ci/src/%C3%A9%20a.ts',
  '/home/runner/work/app/src/é a.ts',
  'webpack://@scope/app/./src/é a.ts?5f3c',
  'webpack://@scope/app/src/é a.ts',
  'webpack://app/src/é a.ts',
  'webpack:///src/é a.ts',
  'webpack:///./src/%C3%A9%20a.ts',
  'webpack%3A%2F%2F%2F.%2Fsrc%2F%C3%A9%20a.ts',
  'webpack://app/./node_modules/loader/index.js??ref!./src/é a.ts',
  'webpack-internal:///(rsc)/./src/é a.ts',
  '../webpack://app/./src/é a.ts',
  '../webpack:/app/src/é a.ts',
  'turbopack:///[project]/app/src/é a.ts',
  'turbopack://[project]/src/é a.ts [app-rsc] (ecmascript)',
  'turbopack:///%5Bproject%5D/src/é a.ts',
  '[project]/src/é a.ts',
  '/__parcel_source_root/src/é a.ts',
  'http://localhost:5173/src/é a.ts?t=1',
];

for (const [label, comment] of Object.entries({
  ...Object.fromEntries(NAMES.map((name) => [`that names ${name}`, inline(name)])),
  'in another folder, with CRLF': '\r\n//# sourceMappingURL=maps/a b.map\r\n//# debugId=1\r\n',
  'by URL': '/*# sourceMappingURL=maps/a%20b.map?v=1 */',
  'by its place on a server': '//# sourceMappingURL=https://example.com/static/beside.map',
  'with a source root': inline('é a.ts', { sourceRoot: '../src/' }),
  'with a source root from the project': inline('é a.ts', { sourceRoot: 'src' }),
  'with a Windows source root': inline('é a.ts', { sourceRoot: 'D:\\app\\src\\' }),
  "with a web server's source root": inline('src/é a.ts', { sourceRoot: '/' }),
  'with a remote source root': inline('../src/é a.ts', { sourceRoot: 'https://example.com/a/b/c' }),
  "with a bundler's source root": inline('./src/é a.ts', { sourceRoot: 'webpack:///' }),
  'with an absolute source': inline(join(root, 'src/é a.ts')),
  'from another checkout': inline(
    join(makeProject({ 'package.json': '{"name": "app"}', 'src/é a.ts': 'text' }), 'src/é a.ts'),
  ),
  'with a file URL': inline(pathToFileURL(join(root, 'src/é a.ts')).href),
  "with Vite's name for a file": inline(`/@fs${root}/src/é a.ts`),
  'from another machine, with its text': inline('/ci/src/é a.ts', { sourcesContent: ['text'] }),
})) {
  test(`finds the source of a map ${label}`, () => {
    const { sources, sourcesContent, said } = read(comment);
    assert.deepEqual([sources, sourcesContent, said], [['../src/é a.ts'], ['text'], []]);
  });
}

test('brackets and hash signs in a name are not taken for decoration', () => {
  assert.deepEqual(read(inline('webpack://app/./src/[id]/(b)#1.ts')).sources, ['../src/[id]/(b)#1.ts']);
});

test('the sections of an index map keep their offsets and their own source roots', () => {
  const section = (line, column, map) => ({ offset: { line, column }, map });
  const inner = { version: 3, sections: [section(0, 2, mapOf('é a.ts', { sourceRoot: '../src' }))] };
  const map = read(
    embed({ version: 3, sections: [section(0, 0, mapOf('../index.js')), section(1, 3, inner)] }),
  );
  assert.deepEqual(map.sources, ['../index.js', '../src/é a.ts']);
  assert.deepEqual(decodedMappings(new TraceMap(map)), [[[0, 0, 0, 0]], [[5, 1, 0, 0]]]);
});

for (const [label, [comment, fault]] of Object.entries({
  'that is absent': ['//# sourceMappingURL=absent.map', /absent\.map of .*a\.js is missing/],
  'that is cut short': ['//# sourceMappingURL=bad.map', /is damaged/],
  'with broken mappings': [inline('../index.js', { mappings: '{?}' }), /is damaged/],
  'with a section by URL': [
    embed({ sections: [{ offset: { line: 0, column: 0 }, url: 'a' }] }),
    /is damaged/,
  ],
  'with no mappings': [inline('../index.js', { mappings: ';' }), /maps none/],
  'of a longer file': [inline('../index.js', { mappings: ';;;;AAAA' }), /maps none/],
  'that counts past its sources': [inline('../index.js', { mappings: 'ACAA' }), /maps none/],
  'with no source': [inline([]), /names no source/],
  'with a nameless source': [inline([null]), /cannot be found/],
  'of standard input': [inline('<stdin>', { sourcesContent: ['a'] }), /"<stdin>", which cannot/],
  'whose source is gone': [inline('../src/gone.ts'), /gone\.ts", which cannot/],
  'whose bundled source is gone': [inline('webpack:///./src/gone.ts', { sourcesContent: ['a'] }), /cannot/],
  'that names the file itself': [inline('a.js', { sourcesContent: ['b'] }), /cannot/],
  "that names another package's file": [inline('src/top.ts'), /cannot/],
  "that names a stranger's index.js": [inline('/ci/other/index.js'), /cannot/],
  'that names another text': [inline('/ci/src/é a.ts', { sourcesContent: ['other'] }), /cannot/],
})) {
  test(`a map ${label} counts as none, with a warning`, () => {
    const { sources, said } = read(comment);
    assert.deepEqual([sources, said.map(({ code }) => code)], [undefined, ['bad-source-map']]);
    assert.match(said[0].message, fault);
  });
}

test('a source that is gone stays where its text or the other sources put it', () => {
  assert.deepEqual(read(inline('../src/gone.ts', { sourcesContent: ['a'] })).sources, ['../src/gone.ts']);
  const { sources } = read(inline(['webpack://app/./lib/gone.js', 'webpack://app/./index.js']));
  assert.deepEqual(sources, ['../lib/gone.js', '../index.js']);
});

test("a bundler's runtime, dependencies and a file of types draw no warning, but a lost source does", () => {
  const own = [
    'webpack://app/webpack/bootstrap',
    '/ci/node_modules/x/index.js',
    'turbopack:///[turbopack]/a.ts',
  ];
  assert.deepEqual(read(inline(own)).said, []);
  const { sources, said } = read(inline(['../index.js', 'virtual:routes.js', ...own]));
  assert.deepEqual([sources, said], [['../index.js', null, null, null, null], []]);
  assert.deepEqual(read(inline('../index.js', { mappings: '' }), '"use strict";\nexport {};\n').said, []);
  assert.match(read(inline(['../index.js', '/ci/b.js'])).said[0].message, /b\.js.*That code is left out/);
});

test('a map that is only mentioned is none', () => {
  for (const text of [`const a = \`\n${inline('a.ts')}\n\`;`, 'a("//# sourceMappingURL=maps/a b.map")'])
    assert.deepEqual(read(text), { said: [] });
});
