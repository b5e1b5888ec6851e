import assert from 'node:assert/strict';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { installPackages } from '../support/packages.js';
import { makeProject } from '../support/project.js';
import { readReport } from '../support/report.js';
import { assertCovered, check, COMMONJS, cover, ESM } from './harness.js';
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
