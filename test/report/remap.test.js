import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import libCoverage from 'istanbul-lib-coverage';
import libSourceMaps from 'istanbul-lib-source-maps';
import ts from 'typescript';
import { unpackBits } from '../../dist/data/hits.js';
import { toIstanbulCoverage } from '../../dist/report/istanbul/from-answers.js';
import { read, record } from '../data/recording.js';
import { checkout, makeProject } from '../support/project.js';

const SHAPES = `interface Shape { kind: string; size?: number }

export const unit = 1;

export function area({ kind, size = unit }: Shape): number {
  switch (kind) {
    case 'square':
      return size * size;
    case 'line':
      return 0;
  }
  throw new Error(kind);
}

export const describe = (shape: Shape): string => (area(shape) > 4 ? 'large' : 'small');

export class Box {
  grow(shape?: Shape): number {
    if (!shape || shape.kind === 'line') return 0;
    return area(shape) + 1;
  }
}
`;

function compile(root, name, options = {}) {
  const compilerOptions = { module: 'commonjs', target: 'es2022', sourceMap: true, ...options };
  const { outputText, sourceMapText } = ts.transpileModule(SHAPES, {
    compilerOptions,
    fileName: `${name}.ts`,
  });
  writeFileSync(join(root, `${name}.js`), outputText);
  writeFileSync(
    join(root, `${name}.js.map`),
    JSON.stringify({ ...JSON.parse(sourceMapText), sources: ['src/shapes.ts'] }),
  );
}

function bundle(root, name, contents, options = {}) {
  const stdin = { contents, resolveDir: root, sourcefile: 'test/entry.js' };
  buildSync({
    stdin,
    absWorkingDir: root,
    outfile: `${name}.js`,
    bundle: true,
    sourcemap: true,
    globalName: 'lib',
    ...options,
  });
}

const project = () => makeProject({ 'src/shapes.ts': SHAPES });
const SQUARE = "area({ kind: 'square' })";
const totals = ({ s, f, b }) => [s, f, b].map((hits) => Object.values(hits).flat().length);

async function assertEqualsIstanbul(root, calls) {
  const { plan, snapshot } = record(root, 'out.js', calls);
  const fired = unpackBits({ bits: Buffer.from(snapshot.hits[plan.id], 'base64') }, plan);
  const store = libSourceMaps.createSourceMapStore();
  store.registerMap(join(root, 'out.js'), JSON.parse(readFileSync(join(root, 'out.js.map'), 'utf8')));
  const expected = await store.transformCoverage(
    libCoverage.createCoverageMap(toIstanbulCoverage(plan, fired, root)),
  );
  const { map } = (await read(root, { excludeAfterRemap: false })).coverage;
  const plain = (coverage) =>
    JSON.parse(JSON.stringify(coverage), (key, value) => {
      if (/^[sfb]$/.test(key)) return Object.values(value).flat().map(Boolean);
      if (/^(fn|branch)Map$/.test(key)) Object.values(value).forEach((item) => delete item.line);
      return value;
    });
  assert.ok(Object.keys(map.fileCoverageFor(map.files()[0]).s).length > 5);
  assert.deepEqual(plain(map), plain(expected));
}

for (const target of ['es5', 'es2022']) {
  test(`tsc's ${target} output is remapped as Istanbul remaps it`, async () => {
    const root = project();
    compile(root, 'out', { target });
    await assertEqualsIstanbul(root, SQUARE);
  });
}

test('a minified bundle of a real library is remapped as Istanbul remaps it', async () => {
  const root = makeProject({
    'src/shapes.ts': SHAPES,
    'src/yaml.js': readFileSync(join(checkout, 'node_modules/js-yaml/dist/js-yaml.mjs'), 'utf8').replace(
      /\/\/# sourceMappingURL.*/,
      '',
    ),
  });
  bundle(root, 'out', "export * from './src/shapes.ts'; export * from './src/yaml.js'", { minify: true });
  await assertEqualsIstanbul(root, `lib.${SQUARE}; lib.load('a: [1, 2]')`);
});

test('an item that ends on a line with no mapping is kept', async () => {
  const text = 'const f = () => `\nend`;\n';
  const map = JSON.stringify({ version: 3, sources: ['a.ts'], names: [], mappings: 'AAAA,UAAU,MAAM' });
  const root = makeProject({ 'a.ts': text, 'a.js': `${text}//# sourceMappingURL=a.map`, 'a.map': map });
  record(root, 'a.js');
  const { s, f } = (await read(root)).files['a.ts'];
  assert.deepEqual([s, f], [{ 0: 1, 1: 0 }, { 0: 0 }]);
});

test('include and exclude apply to the sources of a bundle, unless that is turned off', async () => {
  const root = makeProject({
    'src/shapes.ts': SHAPES,
    'src/b.js': 'globalThis.b = 1;',
    'node_modules/x/index.js': 'globalThis.x = 1;',
  });
  bundle(
    root,
    'dist/out',
    "import 'x'; import './src/b.js'; export * from './src/shapes.ts'; globalThis.t = 1;",
  );
  record(root, 'dist/out.js');
  const reported = async (overrides) => Object.keys((await read(root, overrides)).files);
  assert.deepEqual(await reported({}), ['src/b.js', 'src/shapes.ts']);
  assert.deepEqual(await reported({ include: ['**/*.ts'] }), ['src/shapes.ts']);
  assert.equal((await reported({ include: ['dist'], excludeAfterRemap: false })).length, 4);
});

test('one source loaded directly, compiled and bundled counts once, as if all had run directly', async () => {
  const calls = [
    SQUARE,
    "new Box().grow({ kind: 'square' }); area({ kind: 'line', size: 1 })",
    "describe({ kind: 'square', size: 3 })",
  ];
  const runDirectly = (root, call) => {
    const strip = (code) => ts.transpile(code.replace(/^export /gm, ''), { target: 'es2022' });
    record(root, 'src/shapes.ts', call, { compile: strip });
  };
  const [mixed, direct] = [project(), project()];
  runDirectly(direct, calls.join(';'));
  runDirectly(mixed, calls[0]);
  compile(mixed, 'out', { target: 'es5' });
  record(mixed, 'out.js', calls[1]);
  bundle(mixed, 'bundle', "export { describe } from './src/shapes.ts'");
  record(mixed, 'bundle.js', `lib.${calls[2]}`);
  const [actual, expected] = [await read(mixed), await read(direct)].map(({ files }) => ({
    ...files['src/shapes.ts'],
    path: '',
  }));
  assert.deepEqual(actual, expected);
  assert.deepEqual(Object.values(actual.f), [1, 1, 1]);
});

test('bundles that each hold a part of a source add up to the whole', async () => {
  const [parts, whole] = [project(), project()];
  const calls = { Box: 'new lib.Box().grow()', describe: "lib.describe({ kind: 'line' })" };
  for (const [name, call] of Object.entries(calls)) {
    bundle(parts, name, `export { ${name} } from './src/shapes.ts'`, { minifyIdentifiers: name === 'Box' });
    record(parts, `${name}.js`, call);
  }
  bundle(whole, 'out', "export * from './src/shapes.ts'");
  record(whole, 'out.js', Object.values(calls).join(';'));
  const [actual, expected] = [await read(parts), await read(whole)];
  assert.deepEqual(actual.missed, expected.missed);
  assert.deepEqual(totals(actual.files['src/shapes.ts']), totals(expected.files['src/shapes.ts']));
});

test('--all adds a source once, however many builds of it lie around, and never one that ran', async () => {
  const root = makeProject({
    'src/shapes.ts': SHAPES,
    'src/idle.ts': 'export const a: number = 1;',
    'src/bad.js': 'a b',
    'coverage/x.js': 'a',
    'test/a.js': 'a',
  });
  compile(root, 'out');
  bundle(root, 'unused', "export * from './src/shapes.ts'; export * from './src/idle.ts'");
  record(root, 'out.js', SQUARE);
  const [{ files, missed, codes }, without] = [await read(root, { all: true }), await read(root)];
  assert.deepEqual(
    [Object.keys(files), missed['src/idle.ts'], codes],
    [['src/idle.ts', 'src/shapes.ts'], [1], ['parse-error']],
  );
  assert.deepEqual(files['src/shapes.ts'], without.files['src/shapes.ts']);
});

test('an edit to the source of compiled code is named; a new build of the same source is no edit', async () => {
  const root = project();
  compile(root, 'out');
  record(root, 'out.js', SQUARE);
  compile(root, 'out', { target: 'es5' });
  assert.deepEqual((await read(root)).codes, []);
  writeFileSync(join(root, 'src/shapes.ts'), `\n${SHAPES}`);
  const { files, warnings } = await read(root);
  assert.deepEqual(files, {});
  assert.match(warnings[0].message, /^src\/shapes\.ts has changed since it was built/);
});
