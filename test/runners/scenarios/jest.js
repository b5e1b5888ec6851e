/** What must hold under each version of Jest. */
import assert from 'node:assert/strict';
import { jestConfig } from '../jest.js';
import { JEST, makeRunnerProject, MINCOV, missedLines, readItems, run } from '../project.js';
import { subsetScenarios } from './subsets.js';

const CACHE = '--cacheDirectory=node_modules/.cache/jest';

export function jestRunner(packages) {
  return {
    packages,
    command: ['jest', '--runInBand', CACHE],
    direct: [
      JEST,
      '--coverage',
      '--coverageReporters=json',
      '--coverageReporters=text',
      '--runInBand',
      CACHE,
    ],
    exportOf: (name) => `exports.${name}`,
    importOf: (name) => `const { ${name} } = require('./src/${name}');`,
    configure: ({ own = {}, thresholds, ...rest } = {}) => ({
      'package.json': '{}',
      ...jestConfig({
        transform: { '\\.js$': ['mincov/jest', own] },
        coverageThreshold: thresholds && { global: thresholds, './src/same.js': own.diff && thresholds },
        ...rest,
      }),
    }),
  };
}

/** No name here matches mincov's default patterns. */
const TOOLED = {
  'package.json': '{}',
  'unit.js': `module.exports = { ...require('./tools/base'), testMatch: ['**/*.check.js'] };`,
  'tools/base.js': `module.exports = {
    globalSetup: './boot/start.js',
    setupFilesAfterEnv: ['./src/prepare.js'],
    testEnvironment: './room.js',
    resolver: './tools/find.js',
    reporters: ['default', './tools/tell.js'],
    transform: { '\\\\.css$': './tools/css.js', '\\\\.js$': ['babel-jest', { plugins: ['./plugin.js'] }] },
  };`,
  'plugin.js': 'module.exports = () => ({});',
  'room.js': `module.exports = require('jest-environment-node').TestEnvironment;`,
  'own-room.js': `module.exports = require('./room');`,
  'boot/start.js': `module.exports = async () => require('./steps/seed')();`,
  'boot/steps/seed.js': `module.exports = () => require('../../src/store').fill();`,
  'tools/find.js': 'module.exports = (path, options) => options.defaultResolver(path, options);',
  'tools/tell.js': 'module.exports = class {};',
  'tools/css.js': `module.exports = { process: () => ({ code: '' }) };`,
  'src/prepare.js': 'globalThis.isPrepared = true;',
  'src/look.css': 'a { color: red; }',
  'src/store.js': `require.resolve('./look.css');\nexports.fill = () =>\n  1;\nexports.drop = () =>\n  2;`,
  'src/untested.js': 'exports.one = 1;',
  'src/a.check.js': `test('a', () => expect([require('./store'), require('./look.css')]).toBeTruthy());`,
  'src/b.check.js': `/** @jest-environment ./own-room.js */\ntest('b', () => expect(globalThis.isPrepared).toBe(true));`,
  'src/skipped.check.js': `test('c', () => {});`,
};

export const jestScenarios = {
  ...subsetScenarios,

  "the command reports the files that Jest's own coverage does, and with --all adds only source"({
    packages,
  }) {
    const root = makeRunnerProject({ files: TOOLED, packages });
    const flags = ['--config=unit.js', CACHE, 'src/[ab].check'];
    run(root, [JEST, '--coverage', '--coverageReporters=json', '--runInBand', ...flags]);
    assert.deepEqual(Object.keys(readItems(root)), ['src/store.js']);

    const output = run(root, [MINCOV, '--reporter=json', 'jest', '--maxWorkers=2', '--no-cache', ...flags]);
    assert.doesNotMatch(output, /mincov: .*\]$/m);
    assert.deepEqual(Object.keys(readItems(root)), ['src/store.js']);
    // What the global set-up ran of the program counts.
    assert.deepEqual(missedLines(readItems(root)['src/store.js']), [5]);

    run(root, [MINCOV, 'report', '--reporter=json', '--all']);
    assert.deepEqual(Object.keys(readItems(root)), ['src/store.js', 'src/untested.js']);
  },

  'no threshold passes while a file cannot be instrumented'(runner) {
    const files = {
      ...runner.configure({
        own: { transformer: false },
        thresholds: { lines: 1 },
        collectCoverageFrom: ['src/**'],
      }),
      // V8 runs this, though the language forbids it.
      'src/odd.js': 'exports.odd = (f) => { f() = 1; };',
      'src/broken.js': 'exports. = 1;',
      'src/fine.js': 'exports.fine = 1;',
      'all.test.js': `test('all', () => void [require('./src/odd'), require('./src/fine')]);`,
    };
    const root = makeRunnerProject({ files, packages: runner.packages });
    const direct = run(root, runner.direct, { status: 1 });
    assert.match(direct, /Tests: +1 passed/);
    assert.match(direct, /2 files could not be measured \(src\/broken\.js, src\/odd\.js\)/);

    const output = run(root, [MINCOV, '--check-coverage', '--lines=1', ...runner.command], { status: 1 });
    assert.match(output, /Tests: +1 passed[^]*ERROR: .*odd\.js/);
  },

  "Jest's table shows functions when only they are measured"(runner) {
    const files = {
      ...runner.configure({ own: { measure: 'functions' } }),
      'src/two.js': 'exports.a = () => 1;\nexports.b = () => 2;',
      'two.test.js': `test('a', () => expect(require('./src/two').a()).toBe(1));`,
    };
    const output = run(makeRunnerProject({ files, packages: runner.packages }), runner.direct);
    assert.match(output, /two\.js +\| +100 \| +100 \| +50 \|/);
  },

  'under --all, a component that no test loads has the items that its transformer gives it'(runner) {
    const component = '<template>{{ 1 }}</template>\n';
    const files = {
      'package.json': '{}',
      ...jestConfig({ moduleFileExtensions: ['js', 'vue'], transform: { '\\.vue$': './compile.js' } }),
      'compile.js': `exports.process = (_, file) => ({
        code: 'exports.render = 1;',
        map: { version: 3, sources: [file], names: [], mappings: 'AAAU,iBAAG,CAAE' },
      });`,
      'src/Used.vue': component,
      'src/Unused.vue': component,
      'used.test.js': `test('used', () => expect(require('./src/Used.vue').render).toBe(1));`,
    };
    const root = makeRunnerProject({ files, packages: runner.packages });
    run(root, [MINCOV, '--all', '--reporter=json', ...runner.command]);
    assert.deepEqual(readItems(root), {
      'src/Unused.vue': ['statement 1:10 missed'],
      'src/Used.vue': ['statement 1:10 ran'],
    });
  },
};
