/** Builds one program with each config of docs/bundlers.md, and compares with Istanbul on an unbundled run. */
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import { snippet } from '../support/docs.js';
import { checkout, makeProject, runNode, succeeded } from '../support/project.js';
import { answersOf, readTree, reportedAnswers, withIstanbul } from './support.js';

const program = readTree(join(checkout, 'test/web/fixtures/shaken'));

/** The snippets are for pages. These additions let Node run the result, and give Rollup the usual help. */
const BUNDLERS = {
  vite: {
    config: 'vite.config.js',
    build: `
      import { build } from 'vite';
      await build({ build: { modulePreload: false, rolldownOptions: { input: 'src/main.js', output: { entryFileNames: 'main.js' } } } });`,
  },
  rollup: {
    config: 'rollup.config.js',
    build: `
      import { rollup } from 'rollup';
      import { minify } from 'terser';
      import config from './rollup.config.js';
      const terser = { name: 'terser', renderChunk: (code) => minify(code, { module: true, sourceMap: true }) };
      const bundle = await rollup({
        ...config,
        plugins: [...config.plugins, terser],
        treeshake: { moduleSideEffects: (id) => !id.includes('/kit/') },
      });
      await bundle.write(config.output);`,
  },
  esbuild: { config: 'build.js', build: `import './build.js';` },
  webpack: {
    config: 'webpack.config.js',
    build: `
      import webpack from 'webpack';
      import config from './webpack.config.js';
      webpack({ ...config, target: 'node20', output: { module: true, filename: '[name].js', chunkFilename: '[id].js' }, experiments: { outputModule: true } }, (error, stats) => {
        if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
      });`,
  },
};

const runModule = (root, code) => succeeded(runNode(root, ['--input-type=module', '-e', code]));

function runUnbundled() {
  const root = makeProject(program);
  for (const path of Object.keys(program).filter((name) => name.endsWith('.js'))) {
    writeFileSync(join(root, path), withIstanbul(program[path], join(root, path)).code);
  }
  // Istanbul lists only what loads, so the chunk that never does is loaded afterwards and then cleared.
  const { stdout, stderr } = runModule(
    root,
    `await import('./src/main.js');
     process.once('beforeExit', async () => {
       console.log = () => {};
       await import('./src/rare.js');
       console.error(JSON.stringify(__coverage__));
     });`,
  );
  const answers = answersOf(JSON.parse(stderr), root);
  for (const item of Object.keys(answers['src/rare.js'])) answers['src/rare.js'][item] = false;
  return { stdout, answers };
}

const unbundled = runUnbundled();

/** Less the parts that the program lets a bundler drop. Each of them prints if it runs. */
function expectedAnswers(bundler, stdout) {
  const answers = structuredClone(unbundled.answers);
  const clear = (items, pattern) =>
    Object.keys(items).forEach((item) => (items[item] &&= !pattern.test(item)));
  clear(answers['src/kit/dropped.js'], /./);
  // webpack does not even read it, so the plugin never hears of it.
  if (bundler === 'webpack') delete answers['src/kit/dropped.js'];
  clear(answers['src/pure.js'], / [56]:/);
  // An arm holds a probe, and some minifiers keep all of an initialiser that has any side effect.
  if (!stdout.includes('makeInArm ran')) clear(answers['src/pure.js'], / (9|10):/);
  return answers;
}

function checkSourceMap(output) {
  const [name, code] = Object.entries(output).find(
    ([path, text]) => path.endsWith('.js') && text.includes('no options'),
  );
  const before = code.slice(0, code.search(/.no options/)).split('\n');
  const map = new TraceMap(output[`${name}.map`]);
  const { source, line, column } = originalPositionFor(map, {
    line: before.length,
    column: before.at(-1).length,
  });
  assert.match(source, /(^|\.\/|\/\/\/?)src\/lazy\.js$/);
  assert.deepEqual([line, column], [5, program['src/lazy.js'].split('\n')[4].indexOf("'no options")]);
  assert.equal(sourceContentFor(map, source), program['src/lazy.js']);
}

for (const [bundler, { config, build }] of Object.entries(BUNDLERS)) {
  test(`${bundler}: coverage stays right after minifying, tree shaking and code splitting`, () => {
    const root = makeProject({ ...program, [config]: snippet('bundlers.md', config) }, [
      'mincov',
      bundler,
      'terser',
    ]);
    assert.doesNotMatch(runModule(root, build).stderr, /mincov:/);

    const output = readTree(join(root, 'dist'));
    assert.ok(Object.keys(output).filter((path) => path.endsWith('.js')).length >= 3, 'the code is split');
    assert.doesNotMatch(output['main.js'], /function attempt/, 'the code is minified');
    assert.doesNotMatch(Object.values(output).join(), /mincov-plan/);
    checkSourceMap(output);

    const { stdout } = runModule(
      root,
      `import { writeFileSync } from 'node:fs';
       import { takeSnapshot } from 'mincov/runtime';
       // When mincov measures its own tests, the runtime itself has registered by now.
       globalThis.__mincov__?.splice(0);
       process.on('exit', () => writeFileSync('.mincov/hits/run.json', JSON.stringify(takeSnapshot())));
       await import('./dist/main.js');`,
    );
    assert.equal(
      stdout.replace('makeInArm ran\n', ''),
      unbundled.stdout.replace(/^\S+ ran\n/gm, ''),
      'probes keep no dropped code alive',
    );
    assert.deepEqual(reportedAnswers(root), expectedAnswers(bundler, stdout));
  });
}
