/** What the plugins do with other plugins, other languages, assets and mistakes. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import * as vite from 'vite';
import webpack from 'webpack';
import { saveHits } from '../../dist/data/store.js';
import forEsbuild from '../../dist/integrations/bundlers/esbuild.js';
import forRollup from '../../dist/integrations/bundlers/rollup.js';
import forVite from '../../dist/integrations/bundlers/vite.js';
import forWebpack from '../../dist/integrations/bundlers/webpack.js';
import { takeSnapshot } from '../../dist/runtime/index.js';
import { makeProject, runNode } from '../support/project.js';
import { missedByFile, readTree, reportedAnswers } from './support.js';

const newProject = (files) => makeProject({ 'package.json': '{}', ...files }, ['mincov']);

/** Runs a bundle, saves its hits, and returns the `result` that it sets. */
function run(root, code) {
  const realm = {};
  runInNewContext(code, realm);
  saveHits(join(root, '.mincov'), 'run', takeSnapshot(realm));
  return realm.result;
}

async function withEsbuild(root, entry, options, pluginOptions) {
  const plugins = [forEsbuild(pluginOptions)];
  const settings = {
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    logLevel: 'silent',
  };
  const { outputFiles, warnings } = await esbuild.build({ ...settings, plugins, ...options });
  return { code: outputFiles[0].text, warnings };
}

async function withRollup(root, plugins) {
  const warnings = [];
  const bundle = await rollup({
    input: join(root, 'main.js'),
    plugins,
    onwarn: ({ message }) => warnings.push(message),
  });
  return { code: (await bundle.generate({ format: 'iife' })).output[0].code, warnings };
}

async function withWebpack(root, options) {
  const compiler = webpack({
    mode: 'none',
    context: root,
    entry: './main.js',
    output: { path: join(root, 'dist') },
    plugins: [forWebpack()],
    ...options,
  });
  const stats = await promisify(compiler.run).call(compiler);
  await promisify(compiler.close).call(compiler);
  assert.ok(!stats.hasErrors(), stats.toString());
  return readFileSync(join(root, 'dist/main.js'), 'utf8');
}

const withVite = (root, config) =>
  vite.build({ root, configFile: false, logLevel: 'silent', plugins: [forVite()], ...config });

const TYPED = `interface Size { of: number }
const pick = ({ of }: Size): string => {
  if (of > 1)
    return 'many';
  return 'one';
};
globalThis.result = pick({ of: 1 });
`;
const PLAIN = TYPED.replace(/^interface.*|: Size|: string/g, '');

test('TypeScript, JSX in .js and sloppy CommonJS keep their meaning and their lines', async () => {
  const root = newProject({
    'main.js': `import './typed.ts';\nimport old from './old.cjs';\nconst h = (tag) => tag;\nresult += old + <b />;`,
    'typed.ts': `\uFEFF${TYPED.replaceAll('\n', '\r\n')}`,
    'old.cjs': `with (Math) module.exports = max(1, 010);\nif (module.exports) return;\nthrow 1;`,
  });
  const { code } = await withEsbuild(root, 'main.js', { loader: { '.js': 'jsx' }, jsxFactory: 'h' });
  assert.equal(run(root, code), 'one8b');
  assert.deepEqual(missedByFile(root), { 'main.js': [], 'old.cjs': [2, 3], 'typed.ts': [3, 4] });
});

test("the project's config applies, and the plugin's options override it", async () => {
  const root = newProject({
    'package.json': '{ "mincov": { "exclude": ["other.js"], "measure": "statements" } }',
    'main.js': `import './other.js';\nfunction idle() {}\n(() => 1)();`,
    'other.js': 'globalThis.result = () => 1;',
  });
  const { code } = await withEsbuild(root, 'main.js', {}, { measure: 'functions' });
  assert.equal(String(run(root, code)), '() => 1');
  assert.deepEqual(reportedAnswers(root), {
    'main.js': { 'function 2:16-2:18': false, 'function 3:7-3:8': true },
  });
  await assert.rejects(withEsbuild(root, 'main.js', {}, { meausre: 'all' }), /Did you mean .?measure/);
});

test('a compiled file is reported under its source', async () => {
  const compiled = esbuild.transformSync(TYPED, {
    loader: 'ts',
    sourcemap: 'inline',
    sourcefile: '../src/typed.ts',
  }).code;
  const root = newProject({ 'lib/typed.js': compiled, 'src/typed.ts': TYPED });
  const { code } = await withEsbuild(root, 'lib/typed.js', { sourcemap: 'inline' });
  run(root, code);
  assert.deepEqual(missedByFile(root), { 'src/typed.ts': [3, 4] });
  assert.deepEqual(JSON.parse(atob(code.split('base64,').at(-1))).sources, ['src/typed.ts']);
});

test('a file that an earlier plugin compiled needs its source map', async () => {
  for (const sourcemap of [true, false]) {
    const root = newProject({ 'main.js': TYPED });
    const load = (id) => {
      const { code, map } = esbuild.transformSync(TYPED, { loader: 'ts', sourcemap, sourcefile: id });
      return { code, map: map || undefined };
    };
    const { code, warnings } = await withRollup(root, [{ name: 'compiler', load }, forRollup({ cwd: root })]);
    assert.equal(run(root, code), 'one');
    if (sourcemap) assert.deepEqual([missedByFile(root), warnings], [{ 'main.js': [3, 4] }, []]);
    else assert.match(warnings.join(), /main\.js is bundled without coverage.*\[no-source-map\]/);
    assert.equal(code.includes('__mincov__'), sourcemap);
  }
});

test('mincov runs first wherever it is listed, and only once', async () => {
  const root = newProject({ 'main.js': PLAIN });
  const banner = { name: 'banner', transform: (code) => `\n\n\n${code}` };
  const { code, warnings } = await withRollup(root, [
    banner,
    forRollup({ cwd: root }),
    forRollup({ cwd: root }),
  ]);
  run(root, code);
  assert.deepEqual([missedByFile(root), warnings], [{ 'main.js': [3, 4] }, []]);
});

test('a file that does not parse is named, and left to the other plugins', async () => {
  const root = newProject({ 'main.js': '\nglobalThis.result = %%%;' });
  const macro = { name: 'macro', transform: (code) => code.replace('%%%', '7') };
  const { code, warnings } = await withRollup(root, [forRollup({ cwd: root }), macro]);
  assert.equal(run(root, code), 7);
  assert.match(warnings.join(), /main\.js:2:[^]*\[parse-error\]/);
});

test('a script that is imported as text stays unchanged', async () => {
  const project = (from) =>
    newProject({ 'main.js': `import text from ${from};\nglobalThis.result = text;`, 'text.js': PLAIN });

  let root = project(`'./text.js' with { type: 'text' }`);
  assert.equal(run(root, (await withEsbuild(root, 'main.js')).code), PLAIN);

  root = project(`'./text.js?raw'`);
  assert.equal(
    run(
      root,
      await withWebpack(root, { module: { rules: [{ resourceQuery: /raw/, type: 'asset/source' }] } }),
    ),
    PLAIN,
  );

  root = project(`'./text.js?raw'`);
  const { output } = await withVite(root, { build: { rolldownOptions: { input: join(root, 'main.js') } } });
  assert.equal(run(root, output[0].code), PLAIN);
  assert.deepEqual(missedByFile(root), { 'main.js': [] });
});

test("webpack's cache on disk does not outlive the plans", async () => {
  const root = newProject({ 'main.js': PLAIN });
  const options = { cache: { type: 'filesystem', cacheDirectory: join(root, 'cache') } };
  await withWebpack(root, options);
  rmSync(join(root, '.mincov'), { recursive: true });
  run(root, await withWebpack(root, options));
  assert.deepEqual(missedByFile(root), { 'main.js': [3, 4] });
});

test('plans are never written to a folder that is published', async () => {
  const root = newProject({ 'main.js': PLAIN });
  const refusal = /its plans would be published/;
  await assert.rejects(withEsbuild(root, 'main.js', { outdir: 'dist' }, { tempDir: 'dist/data' }), refusal);
  await assert.rejects(withVite(root, { plugins: [forVite({ tempDir: 'public/data' })] }), refusal);
  await assert.rejects(withWebpack(root, { plugins: [forWebpack({ tempDir: 'dist' })] }), refusal);
  assert.ok(!existsSync(join(root, 'dist')) && !existsSync(join(root, 'public')));
  const bundle = await rollup({
    input: join(root, 'main.js'),
    plugins: [forRollup({ cwd: root, tempDir: 'dist/data' })],
  });
  await assert.rejects(bundle.write({ dir: join(root, 'dist') }), refusal);
});

test("Vite's dev server instruments each version of a file, and serves no plan", async (t) => {
  const root = newProject({ 'main.ts': TYPED });
  const server = await vite.createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [forVite()],
    server: { host: '127.0.0.1', port: 0 },
  });
  t.after(() => server.close());
  await server.listen();
  const get = (path) => fetch(new URL(path, server.resolvedUrls.local[0]));

  await get('main.ts');
  writeFileSync(join(root, 'main.ts'), TYPED.replace('of: 1 }', 'of: 2 }'));
  server.moduleGraph.invalidateAll();
  assert.equal(run(root, await (await get('main.ts')).text()), 'many');
  assert.deepEqual(missedByFile(root), { 'main.ts': [3, 5] });

  const [plan] = Object.keys(readTree(join(root, '.mincov/plans')));
  for (const path of [`.mincov/plans/${plan}`, `/@fs${root}/%2Emincov//plans/${plan}?raw`]) {
    assert.doesNotMatch(await (await get(path)).text(), /mincov-plan/);
  }
});

test('under Vitest the Vite plugin stands back', async () => {
  const root = newProject({ 'main.js': PLAIN });
  const { output } = await withVite(root, {
    plugins: [{ name: 'vitest' }, forVite()],
    build: { rolldownOptions: { input: join(root, 'main.js') } },
  });
  assert.doesNotMatch(output[0].code, /__mincov__/);
});

test('a CommonJS config file can require the plugins', () => {
  const code = `console.log(['vite', 'rollup', 'esbuild', 'webpack'].map((name) => typeof require('mincov/' + name)).join())`;
  assert.equal(runNode(newProject(), ['-e', code]).stdout, 'function,function,function,function\n');
});
