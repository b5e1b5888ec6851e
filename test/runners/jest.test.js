import assert from 'node:assert/strict';
import { existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { snippet } from '../support/docs.js';
import { itemsOf, jestCommand, jestConfig } from './jest.js';
import { makeRunnerProject, MINCOV, missedLines, readItems, run } from './project.js';

const istanbul = itemsOf(makeRunnerProject({ fixture: 'jest' }));
const { 'src/untested.js': untested, ...loaded } = istanbul;

test('the documented configuration gives the answers of `jest --coverage`, from workers and from the cache', () => {
  assert.deepEqual(missedLines(istanbul['src/price.js']), [16]);
  assert.deepEqual(missedLines(istanbul['src/broken.js']), [3]);
  assert.deepEqual(missedLines(untested), [1]);
  const files = {
    'jest.config.cjs': snippet('jest.md', 'jest.config.cjs'),
    'test/probes.test.js': `test('probes', () => expect(String(require('../src/clock').now)).not.toMatch(/\\+\\+/));`,
  };
  const root = makeRunnerProject({ fixture: 'jest', files });
  const clockRan = istanbul['src/clock.js']
    .map((item) => item.replace(/(?<=statement 1:0 )missed/, 'ran'))
    .sort();
  const expected = { ...istanbul, 'src/clock.js': clockRan };
  assert.deepEqual(itemsOf(root, ['--maxWorkers=2']), expected);
  assert.deepEqual(itemsOf(root), expected);
});

test('files with probes and files with Istanbul counters share a report, and thresholds apply', () => {
  const files = jestConfig({
    transform: { '(price|untested)\\.js$': 'mincov/jest', '\\.js$': 'babel-jest' },
    coverageThreshold: { global: { lines: 100 } },
  });
  const root = makeRunnerProject({ fixture: 'jest', files });
  assert.match(run(root, jestCommand(root), { status: 1 }), /lines .* does not meet "global" threshold/);
  assert.deepEqual(readItems(root), istanbul);
});

test('native ES modules', () => {
  const files = {
    'package.json': '{ "type": "module" }',
    'src/sign.js': 'await 0;\nexport function sign(n) {\n  if (n < 0)\n    return -1;\n  return 1;\n}',
    'sign.test.js': `import { sign } from './src/sign.js';\ntest('sign', () => expect(sign(1)).toBe(1));`,
  };
  const env = { NODE_OPTIONS: '--experimental-vm-modules' };
  const transform = { '\\.js$': ['mincov/jest', { transformer: false }] };
  const configured = itemsOf(makeRunnerProject({ files: { ...files, ...jestConfig({ transform }) } }), [], {
    env,
  });
  assert.deepEqual(missedLines(configured['src/sign.js']), [4]);

  const root = makeRunnerProject({ files: { ...files, ...jestConfig({ transform: {} }) } });
  run(root, [MINCOV, '--reporter=json', 'jest', '--cacheDirectory=node_modules/.cache/jest'], { env });
  assert.deepEqual(readItems(root), configured);
});

test("`mincov npm test` needs no configuration, and mincov's flags apply", () => {
  const root = makeRunnerProject({ fixture: 'jest' });
  const flags = snippet('jest.md', /^npx mincov/)
    .trim()
    .split(' ')
    .slice(2);
  const command = [...flags, '--', '--runInBand', '--cacheDirectory=node_modules/.cache/jest'];
  const output = run(root, [MINCOV, '--reporter=json', '--check-coverage', '--lines=100', ...command], {
    status: 1,
  });
  assert.match(output, /Tests: +5 passed/);
  assert.match(output, /threshold/);
  assert.ok(existsSync(join(root, 'coverage/index.html')));
  const { 'src/clock.js': _mocked, ...expected } = loaded;
  assert.deepEqual(readItems(root), expected);

  // Jest's cache is warm now, and must bring the plans back.
  rmSync(join(root, '.mincov'), { recursive: true });
  run(root, [MINCOV, '--reporter=json', '--exclude=src/rate.js', ...command]);
  const { 'src/rate.js': _excluded, ...rest } = expected;
  assert.deepEqual(readItems(root), rest);
});

test('the command covers projects, files that Jest does not compile, and a test that ends the process', () => {
  const files = {
    ...jestConfig({
      collectCoverage: true,
      coverageThreshold: { global: { lines: 100 } },
      projects: [{ rootDir: 'a', transformIgnorePatterns: ['/node_modules/', '/lib/'] }],
    }),
    'package.json': '{}',
    'a/lib/quit.js': '#!/usr/bin/env node\nexports.quit = () => {\n  process.exit(3);\n  return 1;\n};',
    'a/quit.test.js': `test('quit', () => require('./lib/quit').quit());`,
  };
  const root = makeRunnerProject({ files });
  const output = run(root, [MINCOV, '--reporter=json', 'jest', '--cacheDirectory=node_modules/.cache/jest'], {
    status: 3,
  });
  assert.match(output, /coverageThreshold is not checked/);
  assert.deepEqual(missedLines(readItems(root)['a/lib/quit.js']), [4]);
});

test('the command follows the source map of a compiled file, unless told not to', () => {
  const source = "export const place = (): string => new Error().stack!.split('\\n')[1];";
  const options = { loader: 'ts', format: 'cjs', sourcemap: 'inline', sourcefile: '../src/one.ts' };
  const files = {
    'package.json': '{}',
    'src/one.ts': source,
    'lib/one.js': transformSync(source, options).code,
    'one.test.js': `test('one', () => expect(require('./lib/one').place()).toMatch('one.ts:1:'));`,
  };
  const root = makeRunnerProject({ files });
  const reported = (...flags) => {
    run(root, [MINCOV, '--reporter=json', ...flags, 'jest', '--cacheDirectory=node_modules/.cache/jest']);
    return Object.keys(readItems(root));
  };
  assert.deepEqual(reported(), ['src/one.ts']);
  assert.deepEqual(reported('--no-source-map'), ['lib/one.js']);
});

test('a wrong option is named', async () => {
  const { createTransformer } = (await import('../../dist/integrations/jest/index.js')).default;
  await assert.rejects(createTransformer({ tsconfig: 'a' }), /no option "tsconfig"\. Use transformer/);
  await assert.rejects(createTransformer({ exits: 'call' }), /"exits" cannot be 'call'/);
  await assert.rejects(createTransformer({ transformer: true }), /"transformer" cannot be true/);
  const missing = await createTransformer({ transformer: './nowhere.js' });
  assert.throws(
    () => missing.process('', '/a.js', { config: { rootDir: '/' } }),
    /"\.\/nowhere\.js" was not found/,
  );
});

test('the transformer is ready at once, since Jest did not wait for it before 29.4', async () => {
  const { createTransformer } = (await import('../../dist/integrations/jest/index.js')).default;
  const transformer = createRequire(import.meta.url).resolve('babel-jest');
  assert.equal(typeof createTransformer({ transformer }).process, 'function');
});
