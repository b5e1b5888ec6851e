import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, makeProject, runNode } from '../support/project.js';
import { assertCovered, check, COMMONJS, cover, env, ESM, withoutSummary } from './harness.js';

test('every way from CommonJS to another module is covered', () => {
  const files = {
    'main.cjs': `console.log(require('./a.cjs').pick(true), require('./required.mjs').pick(true), require('./data.json'));
      import('./imported.mjs').then(({ pick }) => console.log(pick(true)));`,
    'a.cjs': COMMONJS,
    'required.mjs': `export { pick } from './deep.mjs'; import { pick } from './deep.cjs'; pick(true);`,
    'deep.mjs': ESM,
    'deep.cjs': COMMONJS,
    'imported.mjs': ESM,
    'data.json': '[1]',
  };
  // Node 22.12 calls this experimental.
  assert.equal(
    check(files, ['--disable-warning=ExperimentalWarning', 'main.cjs']).stdout,
    'first first [ 1 ]\nfirst\n',
  );
});

test('every way from an ES module to another module is covered', () => {
  const files = {
    'package.json': '{ "type": "module" }',
    'main.js': `import { createRequire } from 'node:module';
      import { pick } from './a.js';
      import legacy from './b.cjs';
      import data from './data.json' with { type: 'json' };
      const again = await import('./a.js?again');
      const required = createRequire(import.meta.url)('./c.cjs');
      console.log(pick(true), legacy.pick(true), again.pick(true), required.pick(true), data);`,
    'a.js': ESM,
    'b.cjs': `${COMMONJS} console.log(Object.keys(require).sort(), module.id in require.cache);`,
    'c.cjs': COMMONJS,
    'data.json': '[1]',
  };
  const flags = ['--pending-deprecation', '--throw-deprecation', '--disable-warning=ExperimentalWarning'];
  assert.equal(check(files, [...flags, '--disallow-code-generation-from-strings', 'main.js']).status, 0);
});

test('files whose kind Node has to detect are covered', () => {
  const files = {
    'main.js': `import { pick } from './a.js'; import b from './b.js'; console.log(pick(true), b.pick(true));`,
    'a.js': ESM,
    'b.js': `${COMMONJS} require('./c.js').pick(true);`,
    'c.js': ESM,
  };
  assert.equal(check(files, ['--no-warnings', 'main.js']).stdout, 'first first\n');
});

test('a program may spy on fs, and reads its own source as it is on disk', () => {
  const main = `import fs from 'node:fs';
    const url = new URL(import.meta.url), { readFile } = fs.promises;
    fs.promises.readFile = (...args) => readFile(...args);
    (await import('./a.mjs')).pick(true);
    console.log(fs.readFileSync(url).length, (await fs.promises.readFile(url)).length);`;
  assert.equal(
    check({ 'main.mjs': main, 'a.mjs': ESM }, ['main.mjs']).stdout,
    `${main.length} ${main.length}\n`,
  );
});

test("the program's own loader keeps working, however it is registered", () => {
  const files = {
    'is-text.cjs': `module.exports = (url) =>\n  url.endsWith('.txt');`,
    'test/loader.mjs': `import isText from '../is-text.cjs';
      export const load = (url, context, next) => isText(url)
      ? { format: 'module', source: 'export default "text"', shortCircuit: true } : next(url, context);`,
    'test/register.mjs': `import { register } from 'node:module'; register('./loader.mjs', import.meta.url);`,
    'main.mjs': `import text from './a.txt'; import { pick } from './b.mjs'; import c from './c.cjs';
      console.log(text, pick(true), c.pick(true));`,
    'a.txt': '',
    'b.mjs': ESM,
    'c.cjs': COMMONJS,
  };
  const { root, stdout } = check(files, ['--no-warnings', '--import=./test/register.mjs', 'main.mjs']);
  assert.equal(stdout, 'text first first\n');
  check(files, ['--no-warnings', '--loader=./test/loader.mjs', 'main.mjs'], { root });
});

test('modules that load after mock.module are covered', () => {
  const files = {
    'test/main.mjs': `import { mock } from 'node:test';
      mock.module('../rate.mjs', { namedExports: { rate: 1 } });
      console.log((await import('../price.mjs')).price, (await import('../a.cjs')).pick(true));`,
    'rate.mjs': 'export const rate = 20;',
    'price.mjs': `import { rate } from './rate.mjs';\nexport const price = 2 + rate;`,
    'a.cjs': COMMONJS,
  };
  const args = ['--no-warnings', '--experimental-test-module-mocks', 'test/main.mjs'];
  assert.equal(check(files, args, { covered: ['a.cjs', 'price.mjs'] }).stdout, '3 first\n');
});

test('a synchronous hook that reads files by itself is followed', () => {
  const files = {
    'test/main.mjs': `import Module from 'node:module'; import { readFileSync } from 'node:fs';
      const load = (url) => ({ format: 'module', source: readFileSync(new URL(url), 'utf8'), shortCircuit: true });
      Module.registerHooks?.({ load });
      console.log((await import('../a.mjs')).pick(true));`,
    'a.mjs': ESM,
  };
  assert.equal(check(files, ['test/main.mjs']).stdout, 'first\n');
});

test('a file that runs out of reach is named with the cause, and so is the cause of an empty report', () => {
  const root = makeProject({
    'a.js': COMMONJS,
    'b.js': '',
    'test/load.js': `require('../a.js');`,
    'test/vm.js': `require('loader')(require.resolve('../a.js'));`,
    'node_modules/loader/index.js': `module.exports = (filename) =>
      new (require('vm').Script)(require('fs').readFileSync(filename, 'utf8'), { filename }).runInNewContext({ exports });`,
  });
  const stderrOf = (command, flags) => cover(root, command.split(' '), flags).stderr;
  assert.match(stderrOf('node test/vm.js'), /a\.js ran without coverage: loader evaluated it with node:vm/);
  assert.match(stderrOf('node --no-addons a.js'), /a\.js ran without coverage: --no-addons keeps/);
  assert.match(stderrOf('node test/load.js', ['--include=b.js']), /a\.js does not match --include/);
  assert.match(stderrOf('node -e 0'), /ran JavaScript, but loaded no file/);
  assert.match(stderrOf('true'), /no Node process that "true" started/);
});

test('a file that is named as TypeScript but runs as JavaScript gets no types', () => {
  const files = {
    'main.js': `require.extensions['.ts'] = (module, file) => module._compile(require('fs').readFileSync(file, 'utf8'), file);
      console.log(require('./a.ts').pick(true));`,
    'a.ts': COMMONJS,
  };
  assert.equal(check(files, ['main.js']).stdout, 'first\n');
});

test('spaces, accents, symbolic links, a byte-order mark and CRLF change nothing', () => {
  const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
  const files = {
    'my café/main.mjs': `import { pick } from './50%25%20%231.mjs'; import linked from 'linked';
      console.log('é😀', pick(true), linked.pick(true));`,
    'my café/50% #1.mjs': windows(ESM),
    'packages/linked/index.js': windows(COMMONJS),
  };
  const root = makeProject({ ...files, 'node_modules/.keep': '' });
  symlinkSync(join(root, 'packages/linked'), join(root, 'node_modules/linked'));
  assert.equal(check(files, ['my café/main.mjs'], { root }).stdout, 'é😀 first first\n');
});

test('a file that cannot be instrumented is named on each run, and runs untouched', () => {
  const root = makeProject({
    'main.js': `try { require('./broken.js'); } catch (error) { console.log(error.name); }
      console.log(require('./native.js'), require('./huge.js'));`,
    'broken.js': '\nlet = = 1;',
    'native.js': 'module.exports = %IsSmi(1);',
    'huge.js': `module.exports = 'huge'; //${'x'.repeat(33 << 20)}`,
  });
  for (const _ of ['cold', 'warm']) {
    const run = cover(root, ['node', '--allow-natives-syntax', 'main.js']);
    assert.deepEqual([run.stdout, run.status], ['SyntaxError\ntrue huge\n', 0]);
    assert.match(run.stderr, /broken\.js:2:\d+: .*without coverage.*parse-error/);
    assert.match(run.stderr, /native\.js:1:\d+: .*parse-error/);
    assert.match(run.stderr, /huge\.js: .*too-large/);
    assertCovered(root, ['main.js']);
  }
});

test('a file that a hook changes without a source map is named, never misreported', () => {
  const root = makeProject({
    'main.js': `require.extensions['.js'] = (module, file) =>
        module._compile('\\n\\n' + require('fs').readFileSync(file, 'utf8'), file);
      console.log(require('./a.js').pick(true));`,
    'a.js': COMMONJS,
  });
  const run = cover(root, ['node', 'main.js']);
  assert.equal(run.stdout, 'first\n');
  assert.match(run.stderr, /changed a\.js.*no-source-map/);
  assertCovered(root, ['main.js']);
});

test('the cache needs no parser, and notices edits and its own damage', () => {
  const root = makeProject({ 'main.js': `${COMMONJS} console.log(pick(true));` });
  const assertPrints = (run, text) => {
    assert.deepEqual([run.stdout, run.stderr], [text, '']);
    assertCovered(root, ['main.js']);
  };
  assertPrints(cover(root, ['node', 'main.js']), 'first\n');

  const copy = makeProject({ 'package.json': '{ "type": "module" }' });
  const filter = (path) => !path.endsWith(join('js', 'mincov-instrument.cjs'));
  cpSync(join(checkout, 'dist'), join(copy, 'dist'), { recursive: true, filter });
  symlinkSync(join(checkout, 'node_modules'), join(copy, 'node_modules'));
  const withoutParser = [join(copy, 'dist/cli/main.js'), '--reporter=json', 'node', 'main.js'];
  assertPrints(withoutSummary(runNode(root, withoutParser, { env })), 'first\n');

  const cache = join(root, '.mincov/cache');
  truncateSync(
    join(
      cache,
      readdirSync(cache).find((name) => name.endsWith('.code')),
    ),
    60,
  );
  assertPrints(cover(root, ['node', 'main.js']), 'first\n');

  const bytecode = join(
    cache,
    readdirSync(cache).find((name) => name.endsWith('.v8')),
  );
  const bytes = readFileSync(bytecode);
  writeFileSync(bytecode, bytes.fill(0xff, bytes.length >> 1, (bytes.length >> 1) + 20_000));
  assertPrints(cover(root, ['node', 'main.js']), 'first\n');

  const plan = join(root, '.mincov/plans', readdirSync(join(root, '.mincov/plans'))[0]);
  for (const damage of [() => '', (text) => text.replace('"probes"', '"prXbes"')]) {
    writeFileSync(plan, damage(readFileSync(plan, 'utf8')));
    assertPrints(cover(root, ['node', 'main.js']), 'first\n');
  }

  writeFileSync(join(root, 'main.js'), `\n${COMMONJS} console.log(pick(true), 'edited');`);
  assertPrints(cover(root, ['node', 'main.js']), 'first edited\n');
  assert.equal(readdirSync(cache).filter((name) => name.endsWith('.code')).length, 1);
});
