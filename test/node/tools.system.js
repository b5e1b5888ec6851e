import assert from 'node:assert/strict';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { installPackages } from '../support/packages.js';
import { makeProject } from '../support/project.js';
import { readReport } from '../support/report.js';
import { assertCovered, check, COMMONJS, cover, ESM, missedLines } from './harness.js';
import { assertOwnItems, typescriptFiles } from './typescript-project.js';

function projectWithTools(files) {
  const tools = installPackages([
    'mocha@11',
    'ava@6',
    'ts-node@10',
    'typescript@5.9',
    'sinon@21',
    'rewire@9',
    'proxyquire@2',
    'esmock@2',
    'mock-fs@5',
    'memfs@4',
    'fs-monkey@1',
    'testdouble@3',
    'babel-plugin-preval@5',
    '@babel/core@7',
    '@babel/register@7',
    'cross-env@7',
    'dotenv@16',
    'yarn@1',
  ]);
  const root = makeProject(files);
  symlinkSync(join(tools, 'node_modules'), join(root, 'node_modules'), 'junction');
  return root;
}

function assertPasses(root, args, passed) {
  const run = cover(root, ['node', ...args]);
  assert.deepEqual([run.status, run.stderr], [0, '']);
  assert.match(run.stdout, passed);
  assertCovered(root, ['a.cjs', 'b.mjs']);
}

test('Mocha, checking for leaks, with fake timers left on, in one process and in several', () => {
  const root = projectWithTools({
    'a.cjs': COMMONJS,
    'b.mjs': ESM,
    'test/a.cjs': `it('a', () => { require('sinon').useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'Date', 'hrtime'] });
      require('../a.cjs').pick(true); });`,
    'test/b.mjs': `it('b', async () => (await import('../b.mjs')).pick(true));`,
  });
  for (const mode of ['--exit', '--parallel']) {
    assertPasses(root, ['node_modules/mocha/bin/mocha.js', '--check-leaks', '--jobs=2', mode], /2 passing/);
  }
});

test('AVA, in workers and in processes', () => {
  const root = projectWithTools({
    'package.json': '{}',
    'a.cjs': COMMONJS,
    'b.mjs': ESM,
    'test/a.cjs': `require('ava')('a', (t) => t.is(require('../a.cjs').pick(true), 'first'));`,
    'test/b.mjs': `import test from 'ava'; import { pick } from '../b.mjs'; test('b', (t) => t.truthy(pick(true)));`,
  });
  for (const mode of ['--worker-threads', '--no-worker-threads']) {
    assertPasses(root, ['node_modules/ava/entrypoints/cli.mjs', mode], /2 tests passed/);
  }
});

for (const [type, extension, args] of [
  ['commonjs', '', ['node_modules/ts-node/dist/bin.js']],
  ['module', '.js', ['--no-warnings', '--enable-source-maps', '--loader=ts-node/esm']],
]) {
  test(`ts-node, checking types, as ${type}`, () => {
    const compilerOptions = { module: 'nodenext', target: 'es2022', lib: ['es5'], strict: true, types: [] };
    const files = {
      ...typescriptFiles(type, extension),
      'tsconfig.json': JSON.stringify({ compilerOptions, 'ts-node': { files: true } }),
      'test/console.d.ts': 'declare const console: { log(...values: unknown[]): void };',
    };
    const { root, stdout } = check(files, [...args, 'src/main.ts'], { root: projectWithTools(files) });
    assert.equal(stdout, '4 shapes.ts:14\n');
    assertOwnItems(readReport(root));
  });
}

test('libraries that mock modules and the file system', () => {
  const files = {
    'rewired.cjs': `const limit = 1;\nexports.over = (n) =>\n  n > limit;`,
    'proxied.cjs': `const os = require('os');\nexports.name = () =>\n  os.hostname();`,
    'mocked.mjs': `import { hostname } from 'node:os';\nexport const name = () =>\n  hostname();`,
    'test/main.mjs': `import { createRequire } from 'node:module';
      import esmock from 'esmock';
      const require = createRequire(import.meta.url), os = { hostname: () => 'mock' };
      console.log((await esmock('../mocked.mjs', { 'node:os': os })).name());
      await import('./rest.cjs');`,
    'test/rest.cjs': `const rewired = require('rewire')('../rewired.cjs');
      rewired.__set__('limit', 5);
      const proxied = require('proxyquire')('../proxied.cjs', { os: { hostname: () => 'mock' } });
      const mockFs = require('mock-fs');
      mockFs({ 'only.txt': '' });
      console.log(rewired.over(2), proxied.name());
      console.log(require('fs').readdirSync('.'));
      mockFs.restore();`,
  };
  const { stdout } = check(files, ['--no-warnings', 'test/main.mjs'], { root: projectWithTools(files) });
  assert.equal(stdout, "mock\nfalse mock\n[ 'only.txt' ]\n");
});

for (const [name, mock] of Object.entries({
  'mock-fs': `require('mock-fs')({ '/box/only.txt': '' })`,
  memfs: `require('fs-monkey').patchFs(require('memfs').Volume.fromJSON({ '/box/only.txt': '' }))`,
})) {
  test(`a file system that ${name} mocks until exit takes no hits, and shows nothing of mincov's`, () => {
    const files = {
      'a.cjs': COMMONJS,
      'test/main.cjs': `const { pick } = require('../a.cjs'), fs = require('fs'), { stdout } = process;
        const list = (path) => fs.statSync(path).isFile() ? [] : fs.readdirSync(path).map((name) => [name, list(path + '/' + name)]);
        ${mock};
        pick(true);
        setTimeout(() => stdout.write(JSON.stringify(list('/'))), 50);`,
    };
    assert.match(check(files, ['test/main.cjs'], { root: projectWithTools(files) }).stdout, /only\.txt/);
  });
}

test("code that borrows a file's name draws no warning: testdouble's mocks and preval's snippets", () => {
  const files = {
    'rate.mjs': 'export const rate = () =>\n  20; // never',
    'price.mjs': `import { rate } from './rate.mjs';\nexport const price = 2 + rate();`,
    'built.js': 'exports.sum = preval`module.exports = 1 + 2`;',
    'test/main.mjs': `import * as td from 'testdouble';
      await td.replaceEsm('../rate.mjs', { rate: () => 1 });
      console.log((await import('../price.mjs')).price);`,
    'test/babel.cjs': `require('@babel/register')({ plugins: ['preval'], only: [/built/], cache: false });
      console.log(require('../built.js').sum);`,
  };
  const root = projectWithTools(files);
  const run = cover(root, ['node', '--no-warnings', 'test/main.mjs'], ['--exclude=test']);
  assert.deepEqual([run.stdout, run.stderr], ['3\n', '']);
  assert.deepEqual(missedLines(readReport(root)['price.mjs']), []);
  assert.equal(check(files, ['test/babel.cjs'], { root, covered: ['built.js'] }).stdout, '3\n');
});

test('Yarn, cross-env and dotenv set NODE_OPTIONS as they do without mincov', () => {
  const set = 'NODE_OPTIONS=--stack-trace-limit=7';
  const scripts = { test: `${set} node a.js && cross-env ${set} node b.js && node c.js` };
  const files = {
    'package.json': JSON.stringify({ license: 'MIT', scripts }),
    '.env': set,
    'a.js': 'console.log(Error.stackTraceLimit);',
    'b.js': 'console.log(Error.stackTraceLimit);',
    'c.js': `require('dotenv').config();\nrequire('child_process').fork('d.js');`,
    'd.js': 'console.log(Error.stackTraceLimit);',
  };
  const args = ['--no-deprecation', 'node_modules/yarn/bin/yarn.js', '--silent', 'test'];
  assert.equal(check(files, args, { root: projectWithTools(files) }).stdout, '7\n7\n7\n');
});

test('200 processes at once lose nothing', () => {
  const cases = Array.from(
    { length: 200 },
    (_, n) => `if (process.argv[2] === '${n}')\n  process.exitCode = 0;`,
  );
  const root = makeProject({
    'job.js': `${cases.join('\n')}
      if (process.send) process.on('message', () => process.disconnect()).send('ready');`,
    'test/main.js': `const { fork, spawnSync } = require('child_process'), { once } = require('events');
      spawnSync(process.execPath, ['job.js']);
      const jobs = Array.from({ length: 200 }, (_, n) => fork('job.js', [n]));
      Promise.all(jobs.map((job) => once(job, 'message'))).then(() => jobs.forEach((job) => job.send('end')));`,
  });
  const run = cover(root, ['node', 'test/main.js']);
  assert.deepEqual([run.status, run.stderr], [0, '']);
  assertCovered(root, ['job.js']);
  assert.equal(readdirSync(join(root, '.mincov/hits')).length, 201);
});
