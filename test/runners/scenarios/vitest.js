/** What must hold under each version of Vitest. */
import assert from 'node:assert/strict';
import { makeRunnerProject, MINCOV, missedLines, readItems, run, VITEST } from '../project.js';
import { vitestConfig } from '../vitest.js';
import { subsetScenarios } from './subsets.js';

export function vitestRunner(major, packages, binary) {
  return {
    major,
    packages,
    binary,
    command: ['vitest', 'run'],
    direct: [VITEST, 'run', '--coverage', '--coverage.reporter=json'],
    exportOf: (name) => `export const ${name}`,
    importOf: (name) => `import { ${name} } from './src/${name}.js';`,
    configure: ({ own, ...coverage } = {}) => ({
      'package.json': '{ "type": "module" }',
      ...vitestConfig({ globals: true, coverage: { mincov: own, ...coverage } }),
    }),
  };
}

const HINTED = '/* v8 ignore next */\nexport function debug() {\n  return 1;\n}\n';

/** No name here matches mincov's default patterns. */
const TOOLED = {
  'package.json': '{ "type": "module" }',
  'unit.js': `export { default } from './tools/base.js';`,
  'tools/base.js': `export default { test: {
    globals: true,
    include: ['**/*.check.js'],
    globalSetup: './boot/start.js',
    setupFiles: './src/prepare.js',
    environment: './room.js',
    reporters: ['default', './tools/tell.js'],
  } };`,
  'room.js': `export default { name: 'room', [process.env.MODE_KEY]: 'ssr', setup: () => ({ teardown() {} }) };`,
  'boot/start.js': `import { seed } from './seed.js';\nexport default () => void seed();`,
  'boot/seed.js': `import { fill } from '../src/store.js';\nexport const seed = () => fill();`,
  'tools/tell.js': 'export default class {}',
  'src/prepare.js': 'globalThis.isPrepared = true;',
  'src/store.js': `export const fill = () =>\n  1;\nexport const drop = () =>\n  2;\n${HINTED}`,
  'src/untested.js': `export const one = 1;\n${HINTED}`,
  'src/a.check.js': `import './store.js';\ntest('a', () => expect(globalThis.isPrepared).toBe(true));`,
  'src/skipped.check.js': `test('b', () => {});`,
};

export const vitestScenarios = {
  ...subsetScenarios,

  "the command leaves out Vitest's own files, and reads `v8 ignore next` as this Vitest does"(runner) {
    const root = makeRunnerProject({ files: TOOLED, packages: runner.packages });
    const isOld = runner.major < 4;
    const options = { ...runner, env: { MODE_KEY: isOld ? 'transformMode' : 'viteEnvironment' } };
    const missed = (...flags) => {
      const command = [MINCOV, '--reporter=json', ...flags, ...runner.command, '--config=unit.js', 'a.check'];
      assert.doesNotMatch(run(root, command, options), /mincov: .*\]$/m);
      return Object.fromEntries(
        Object.entries(readItems(root)).map(([path, items]) => [path, missedLines(items)]),
      );
    };
    // What the global set-up ran of the program counts.
    // Vitest 3 compiles a module once for both that and the tests, so the set-up's helper has probes too.
    const loaded = isOld ? { 'src/store.js': [4, 7], 'boot/seed.js': [] } : { 'src/store.js': [4] };
    assert.deepEqual(missed(), loaded);
    assert.deepEqual(missed('--all'), { ...loaded, 'src/untested.js': isOld ? [1, 4] : [1] });
  },

  'no threshold passes while a source does not compile, and other files do no harm'(runner) {
    const files = {
      ...runner.configure({ include: ['src/**'], thresholds: { lines: 1 } }),
      'src/broken.js': 'export const = 1;',
      'src/notes.md': '# Not code!',
      'src/types.d.ts': 'export const size: number;',
      'src/fine.js': 'export const fine = 1;',
      'fine.test.js': `${runner.importOf('fine')}\ntest('fine', () => expect(fine).toBe(1));`,
    };
    const output = run(makeRunnerProject({ files, packages: runner.packages }), runner.direct, {
      ...runner,
      status: 1,
    });
    assert.match(output, /Tests +1 passed[^]*1 file could not be measured \(src\/broken\.js\)/);
    assert.doesNotMatch(output, /notes\.md|types\.d/);
  },
};
