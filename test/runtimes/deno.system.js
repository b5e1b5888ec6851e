import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { assertCovered } from '../node/harness.js';
import { cli, makeProject, node, succeeded, userEnvironment } from '../support/project.js';
import { readReport } from '../support/report.js';
import { check, env, PICK, runCovered } from './harness.js';

/** Prints what the program may do, and what it finds in the store through which mincov's messages pass. */
const SHOW_SANDBOX = `const names = ['read', 'write', 'env', 'net', 'run', 'ffi', 'sys'] as const;
  console.log(names.map((name) => Deno.permissions.querySync({ name }).state).join(), localStorage.length);
  const attempts = [
    () => Deno.readTextFileSync('deno.json'),
    () => Deno.writeTextFileSync('.mincov/hits/x.json', ''),
    () => Deno.env.get('MINCOV_SETTINGS'),
    () => Deno.listen({ hostname: '127.0.0.1', port: 0 }),
  ];
  for (const attempt of attempts) {
    try {
      attempt();
    } catch (error) {
      console.log((error as Error).name);
    }
  }`;
const DENIED = `${Array(7).fill('prompt')} 0\n${'NotCapable\n'.repeat(4)}`;

test('a program with no permission is covered, and gains none', () => {
  const files = {
    'deno.json': '{"imports":{"@/":"./lib/"}}',
    'main.ts': `import { pick } from '@/pick.ts';
      import './test/show.ts';
      addEventListener('unload', () => {
        console.log(pick(true), import.meta.main);
      });
      Deno.exit(4);`,
    'lib/pick.ts': PICK,
    'test/show.ts': SHOW_SANDBOX,
  };
  assert.equal(check(files, ['deno', 'run', 'main.ts']).stdout, `${DENIED}first true\n`);
});

const testOf = (
  name,
) => `Deno.test({ name: '${name}', sanitizeOps: true, sanitizeResources: true }, async () => {
    const { pick } = await import('./${name}.ts');
    pick(true);
    ${SHOW_SANDBOX}
  });`;
const SUITE = Object.fromEntries(
  ['a', 'b', 'c'].flatMap((name) => [
    [`${name}.ts`, PICK],
    [`${name}_test.ts`, testOf(name)],
  ]),
);

test('every test file is covered with no permission, and passes its sanitizers', () => {
  const { stdout, status } = check({ ...SUITE, 'deno.json': '{}' }, ['deno', 'test', '--no-check']);
  assert.equal(status, 0);
  assert.equal(stdout.split(DENIED).length, 4);
});

test('so it is in parallel, with no config file', () => {
  assert.equal(check(SUITE, ['deno', 'test', '--no-check', '--parallel', '--reporter=dot']).status, 0);
});

test('so it is where no descriptor can be passed on', () => {
  const root = makeProject({ 'main.ts': `${PICK}console.log(pick(true));` });
  const script = 'ulimit -n 128; exec "$@" --reporter=json deno run main.ts';
  const run = spawnSync('sh', ['-c', script, 'sh', node, cli], {
    cwd: root,
    env: userEnvironment(env),
    encoding: 'utf8',
  });
  assert.equal(succeeded(run).stdout, 'first\n');
  assertCovered(root, ['main.ts']);
});

test('an uncaught error is shown with its own lines and columns', () => {
  const files = {
    'main.ts': `import { fail } from './a%20%231.js';\ntype Unused = 1;\nif (fail) [1].map((one: number) => fail(one));`,
    'a #1.js': `export function fail(really) {\n  if (really) throw new Error('no');\n}`,
  };
  assert.match(check(files, ['deno', 'run', 'main.ts']).stderr, /1.js:2:21.*main.ts:3:36/s);
});

test('types are checked in the sources as they are', () => {
  const files = { 'a.ts': 'export const n: number = "text";', 'a_test.ts': 'import "./a.ts";' };
  const { stderr, status } = runCovered(makeProject(files), ['deno', 'test']);
  assert.equal(status, 1);
  assert.match(stderr, /TS2322.*a.ts:1:14/s);
});

test("a workspace's member has its own compiler options", () => {
  const files = {
    'deno.json': '{"workspace":["ui"]}',
    'ui/deno.jsonc': '// JSX\n{"compilerOptions":{"jsx":"react","jsxFactory":"h"}}',
    'ui/view.tsx': `enum Size { Small }\nconst h = (tag: string) => tag;\nconsole.log(<p />, Size.Small);`,
  };
  const { root } = check(files, ['deno', 'run', 'ui/view.tsx']);
  assert.equal(Object.keys(readReport(root)['ui/view.tsx'].s).length, 3);
});

test('options that mincov cannot find leave the program as Deno compiled it', () => {
  const files = {
    'other.json': '{"compilerOptions":{"jsx":"react","jsxFactory":"h"}}',
    'view.tsx': `const h = (tag: string) => tag;\n${PICK}console.log(<p />, pick(true));`,
  };
  assert.equal(check(files, ['deno', 'run', '--config=other.json', 'view.tsx']).stdout, 'p first\n');
});

test("a preload's load hooks work, and what it imports is named", () => {
  const files = {
    'test/hooks.ts': `import { registerHooks } from 'node:module';
      import '../early.ts';
      registerHooks({
        load(url, context, next) {
          const loaded = next(url, context);
          return url.endsWith('word.js') ? { ...loaded, source: loaded.source.replace('old', 'new') } : loaded;
        },
      });`,
    'main.ts': `import word from './test/word.js';
      import { pick } from './pick.ts';
      console.log(word, pick(true));`,
    'test/word.js': 'export default "old";',
    'early.ts': 'console.log("early");',
    'pick.ts': PICK,
  };
  const options = { covered: ['main.ts', 'pick.ts'], warnings: ['not-instrumented'] };
  const { stdout, messages } = check(
    files,
    ['deno', 'run', '--preload', './test/hooks.ts', 'main.ts'],
    options,
  );
  assert.equal(stdout, 'early\nnew first\n');
  assert.match(messages, /early.ts ran without coverage: Deno loaded it for a --preload/);
});

test("the program's load hooks work in front of mincov's too", () => {
  const files = {
    'main.ts': `import { registerHooks } from 'node:module';
      import text from './test/word.js' with { type: 'text' };
      registerHooks({ load: (url, context, next) => ({ source: next(url, context).source.replace('old', 'new') }) });
      console.log(text, (await import('./test/word.js')).default);`,
    'test/word.js': 'export default "old";',
  };
  assert.equal(check(files, ['deno', 'run', 'main.ts']).stdout, 'export default "old"; new\n');
});

test('required ES modules are covered, or else named', () => {
  const files = {
    'main.cjs': `console.log(require('./outer.mjs').pick(true), require('./leaf.mts').pick(true));`,
    'outer.mjs': `export { pick } from './pick.ts';`,
    'pick.ts': PICK,
    'leaf.mts': PICK,
  };
  const options = { covered: ['main.cjs', 'leaf.mts'], warnings: ['not-instrumented', 'not-instrumented'] };
  assert.match(
    check(files, ['deno', 'run', '-R', 'main.cjs'], options).messages,
    /outer.mjs ran.*pick.ts ran/s,
  );
});
