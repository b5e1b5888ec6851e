import assert from 'node:assert/strict';
import { join, win32 } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import TestExclude from 'test-exclude';
import { createFileFilter, createLoadFilter, createRejecter } from '../../dist/config/file-filter.js';
import { compileGlobs } from '../../dist/config/globs.js';
import { defaultSettings } from '../../dist/config/settings.js';
import { toProjectPath } from '../../dist/data/paths.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';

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
const FILES = FOLDERS.flatMap((folder) => NAMES.map((name) => join('/p', folder, name)));
const NYC_EXCLUDE = new TestExclude({ excludeNodeModules: false }).exclude;

function assertSelectsLikeNyc(options, files) {
  const settings = { ...defaultSettings('/p'), ...options };
  const ours = createFileFilter({ ...settings, globs: JSON.parse(JSON.stringify(compileGlobs(settings))) });
  const theirs = new TestExclude({ cwd: '/p', ...options });
  assert.deepEqual(
    files.filter(ours),
    files.filter((file) => theirs.shouldInstrument(file)),
  );
}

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
  { include: ['[[:alpha:]]*/*.js'] },
  { excludeNodeModules: false },
]) {
  test(`selects what nyc's and c8's own filter selects for ${JSON.stringify(options)}`, () => {
    assertSelectsLikeNyc({ exclude: NYC_EXCLUDE, ...options }, FILES);
  });
}

test('generated patterns select what they select in nyc', () => {
  const names = 'a b ab v2 v10 .a (a) [a] a,b é a+b'.split(' ');
  const files = names.flatMap((first) =>
    ['', 'a', 'b', 'v2'].flatMap((second) =>
      ['a.js', 'b.spec.js', '(a).ts'].map((name) => join('/p', first, second, name)),
    ),
  );
  const pieces = String.raw`* * ** ** ? a b v . .js .ts (a) ( ) [a] [!a] [^b] [a-c] [ ] \[a\] \(a\)
    {a,b} {,a} {*,b} {a/b,v2} {a,{b,v2}} {1..10} {a..c} {a} { } , + | é @(a|b) +(a|b) *(a) ?(a) !(a) !(*.spec)`;
  const name = fc.array(fc.constantFrom(...pieces.split(/\s+/)), { minLength: 1, maxLength: 3 });
  const pattern = fc
    .tuple(fc.array(name, { minLength: 1, maxLength: 3 }), fc.constantFrom('', '', '/', '/**'))
    .map(([path, end]) => path.map((parts) => parts.join('')).join('/') + end)
    // nyc matches nothing with `./`, and takes `**/!(a)` for a negation as well.
    .filter((glob) => !/^(\.\/|\.$|(\*\*\/)*!)/.test(glob));
  const property = fc.property(pattern, fc.nat(3), (glob, role) => {
    const roles = [
      { include: [glob], exclude: [] },
      { exclude: [glob] },
      { include: ['**', `!${glob}`], exclude: [] },
      { exclude: ['**', `!${glob}`] },
    ];
    assertSelectsLikeNyc(roles[role], files);
  });
  fc.assert(property, { seed: 11, numRuns: Number(process.env.MINCOV_PATTERNS ?? 100) });
});

test('the defaults leave out all that nyc does, with tests, set-up files and tool configs, but no source', () => {
  const filter = createFileFilter(defaultSettings('/p'));
  const nyc = new TestExclude({ cwd: '/p' });
  assert.deepEqual(
    FILES.filter((file) => filter(file) && !nyc.shouldInstrument(file)),
    [],
  );
  const sources =
    `src/app.config.ts app.config.ts config/db.config.js src/config/prisma.config.ts src/setup.js
    src/spec.js src/openapi-spec.js spec/parser.js src/latest.js src/mocks.js src/App.vue src/App.svelte
    src/next-config.js src/e2e/keys.js src/webpack.loader.js`.split(/\s+/);
  const others =
    `src/a.spec.tsx src/a.cy.ts src/a_test.ts src/a.e2e-spec.ts src/A.stories.jsx src/__mocks__/fs.js
    cypress/support/e2e.js e2e/login.ts spec/a/bSpec.js jest.setup.js vitest.setup.ts src/setupTests.ts
    src/test-setup.ts global-setup.ts next.config.js apps/web/next.config.mjs tailwind.config.ts eslint.config.js
    karma.conf.js webpack.config.prod.js vitest.e2e.config.ts .prettierrc.cjs .storybook/main.ts gulpfile.js
    vite.config.ts.timestamp-1-a.mjs prisma.config.ts`.split(/\s+/);
  assert.deepEqual(
    [...sources, ...others].filter((path) => filter(`/p/${path}`)),
    sources,
  );
});

test('a covered process needs no glob library, whatever the patterns', () => {
  const root = makeProject({ 'v2/a.js': 'console.log(Object.keys(require.cache).join())' });
  const run = succeeded(runMincov(root, ['--include', 'v{1..3}/[!b].js', 'node', 'v2/a.js']));
  assert.match(run.stdout, /a\.js +\| +100/);
  assert.doesNotMatch(run.stdout, /minimatch|picomatch/);
});

test('a pattern that crashes nyc is named', () => {
  assert.throws(() => compileGlobs({ include: [',[[:alpha:]]'], exclude: [] }), { code: 'bad-config' });
});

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
    'src/a.ts': '',
    'lib/b.ts': '',
  });
  const filter = createLoadFilter({ ...defaultSettings(root), include: ['src'] });
  assert.deepEqual(
    ['dist/a.js', 'dist/b.js', 'test/c.js'].map((path) => filter(join(root, path))),
    [true, false, false],
  );
});
