import assert from 'node:assert/strict';
import { join, win32 } from 'node:path';
import { test } from 'node:test';
import TestExclude from 'test-exclude';
import { createFileFilter, createLoadFilter, createRejecter } from '../../dist/config/file-filter.js';
import { compileGlobs } from '../../dist/config/globs.js';
import { defaultSettings } from '../../dist/config/settings.js';
import { toProjectPath } from '../../dist/data/paths.js';
import { makeProject } from '../support/project.js';

const FOLDERS = [
  '',
  'src/',
  'src/deep/',
  'src/test/',
  'test/',
  'tests/',
  'testing/',
  'coverage/',
  '.hidden/',
  '../out/',
].concat([
  'packages/a/test/',
  'packages/a/src/',
  'src/__tests__/',
  'node_modules/x/',
  'src/node_modules/y/',
  'é ü/',
  '[id]/',
]);
const NAMES =
  'a.js a.ts a.d.ts a.test.js a-test.tsx a.spec.js test.js test-a.mjs testa.js .a.js a.json jest.config.ts .eslintrc.cjs'.split(
    ' ',
  );

for (const options of [
  {},
  { include: ['src'] },
  { include: ['src/'], exclude: ['**/deep'] },
  { include: ['src/**/*.ts', '*.js'] },
  { include: ['**/*.js', '!src/deep/**'] },
  { exclude: [] },
  { exclude: ['**/*.{spec,test}.js', 'packages/*/src'] },
  { exclude: ['src/**', '!src/deep/a.js', '!**/node_modules/x/**'] },
  { exclude: ['**/*.+(spec|test).js', 'é ü', 'test?/**', '\\[id\\]'] },
  { excludeNodeModules: false },
]) {
  test(`selects what nyc's and c8's own filter selects for ${JSON.stringify(options)}`, () => {
    const settings = { ...defaultSettings('/p'), ...options };
    const ours = createFileFilter({ ...settings, globs: JSON.parse(JSON.stringify(compileGlobs(settings))) });
    const theirs = new TestExclude({ cwd: '/p', ...options });
    const files = FOLDERS.flatMap((folder) => NAMES.map((name) => join('/p', folder, name)));
    assert.deepEqual(
      files.filter(ours),
      files.filter((file) => theirs.shouldInstrument(file)),
    );
  });
}

test('a pattern may start with ./, and a root may look like a pattern', () => {
  const filter = createFileFilter({ ...defaultSettings('/node_modules/[a] (b)'), include: ['./src/**'] });
  assert.deepEqual(
    ['src/a.js', 'lib/a.js'].map((path) => filter(`/node_modules/[a] (b)/${path}`)),
    [true, false],
  );
});

test('Windows paths are stored and matched with forward slashes', () => {
  assert.equal(toProjectPath('C:\\My App', 'c:\\my app\\src\\é.js', win32), 'src/é.js');
  assert.equal(toProjectPath('C:\\app', '\\\\?\\C:\\app\\src\\a.js', win32), 'src/a.js');
  assert.equal(toProjectPath('\\\\host\\share', '\\\\?\\UNC\\host\\share\\a.js', win32), 'a.js');
  const reject = createRejecter({ ...defaultSettings('C:\\app'), include: ['src/**', 'test/**'] }, win32);
  const files = [
    'C:\\app\\src\\a.js',
    'C:/app/src/a.js',
    'C:\\app\\test\\a.js',
    'C:\\app\\lib\\a.js',
    'D:\\app\\src\\a.js',
    'C:\\app2\\src\\a.js',
    'C:\\app\\src\\node_modules\\a.js',
  ];
  assert.deepEqual(files.map(reject), [
    undefined,
    undefined,
    'exclude',
    'include',
    'outside',
    'outside',
    'node_modules',
  ]);
});

test('a compiled file is loaded for the sake of an included source, unless it is excluded itself', () => {
  const map = (source) =>
    `//# sourceMappingURL=data:application/json,${encodeURIComponent(JSON.stringify({ sources: [source], mappings: '' }))}`;
  const root = makeProject({
    'dist/a.js': map('../src/a.ts'),
    'dist/b.js': map('../lib/b.ts'),
    'test/c.js': map('../src/a.ts'),
  });
  const filter = createLoadFilter({ ...defaultSettings(root), include: ['src'] });
  assert.deepEqual(
    ['dist/a.js', 'dist/b.js', 'test/c.js'].map((path) => filter(join(root, path))),
    [true, false, false],
  );
});
