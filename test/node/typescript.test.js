import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { makeProject } from '../support/project.js';
import { readReport } from '../support/report.js';
import { check, stripsTypes } from './harness.js';
import { assertOwnItems, typescriptFiles } from './typescript-project.js';

const SOURCES = ['src/main.ts', 'src/shapes.ts'];
const PRINTED = '4 shapes.ts:14\n';

for (const [type, args] of [
  ['module', ['--import=tsx']],
  ['commonjs', ['--require=tsx/cjs']],
  ['commonjs', ['node_modules/tsx/dist/cli.mjs']],
]) {
  test(`tsx, as ${type} through ${args}`, () => {
    const { root, stdout } = check(typescriptFiles(type), [...args, 'src/main.ts'], { packages: ['tsx'] });
    assert.equal(stdout, PRINTED);
    assertOwnItems(readReport(root));
  });
}

test(
  "Node's own type stripping",
  { skip: !stripsTypes && 'the system tests run this on a newer Node' },
  () => {
    const files = {
      ...typescriptFiles('module'),
      'src/legacy.cts': `const label: string = require('./other.cts');\nif (!label)\n  throw new Error(); // never`,
      'src/other.cts': `module.exports = 'other' as string;`,
    };
    const { root, stdout } = check(files, ['--no-warnings', '--import=./src/legacy.cts', 'src/main.ts']);
    assert.equal(stdout, PRINTED);
    assertOwnItems(readReport(root));
  },
);

for (const [name, options, flags] of [
  ['compiled output with a map beside it', { entryPoints: SOURCES, sourcemap: true }, ['--include=src']],
  ['a one-line bundle with an inline map', { bundle: true, minifyWhitespace: true, sourcemap: 'inline' }],
]) {
  test(`${name} is reported, and traced, against its sources`, () => {
    const files = typescriptFiles('module', options.bundle ? '.ts' : '.js');
    const root = makeProject(files);
    buildSync({ absWorkingDir: root, entryPoints: [SOURCES[0]], outdir: 'dist', format: 'esm', ...options });
    const { stdout } = check(files, ['--enable-source-maps', 'dist/main.js'], { root, flags });
    assert.equal(stdout, PRINTED);
  });
}
