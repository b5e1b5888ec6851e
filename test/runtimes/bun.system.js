import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BINARIES, check, PICK, withLocalRuntimes } from './harness.js';

const testOf = (module, body) => `import { afterAll, expect, jest, mock, spyOn, test } from 'bun:test';
  import { pick } from './${module}.ts';
  ${body}`;

const SUITE = {
  'a.ts': PICK,
  'b.ts': PICK,
  'mocked.ts': 'export const real = true;',
  'a.test.ts': testOf(
    'a',
    `import fs from 'node:fs';
    mock.module('./mocked.ts', () => ({ real: false }));
    test('with mocks', async () => {
      jest.useFakeTimers();
      spyOn(globalThis, 'btoa').mockReturnValue('');
      const spies = ['readFileSync', 'writeSync'].map((name) => spyOn(fs, name).mockImplementation(() => ''));
      expect((await import('./mocked.ts')).real).toBe(false);
      expect((await import('./b.ts')).pick).toBeFunction();
      expect(pick(true)).toBe('first');
      for (const spy of spies) expect(spy).not.toHaveBeenCalled();
    });`,
  ),
  'b.test.ts': testOf('b', `afterAll(() => pick(true)); test('fails', () => expect(1).toBe(2));`),
};

for (const flags of [[], ['--parallel=1']]) {
  test(`bun test ${flags}`, () => {
    const { status, stderr } = check(SUITE, ['bun', 'test', ...flags], { covered: ['a.ts', 'b.ts'] });
    assert.equal(status, 1);
    assert.match(stderr, /1 pass\n 1 fail/);
  });
}

test('bun test --bail', () => {
  const files = {
    'a.ts': PICK,
    'a.test.ts': testOf('a', `test('fails', () => expect(pick(true)).toBe(2));`),
  };
  assert.match(check(files, ['bun', 'test', '--bail']).stderr, /Bailed out/);
});

const PRELOADED = {
  'bunfig.toml': `[define]\nANSWER = "42"\n[test]\npreload = './test/setup.ts' # first\n`,
  'test/setup.ts': `import { afterAll } from 'bun:test';
    import { pick } from '../db.ts';
    console.log('set up', ANSWER);
    afterAll(() => console.log(pick(true)));
    Bun.plugin({
      name: 'shout',
      setup: (build) => build.onLoad({ filter: /\\.loud\\.ts$/ }, () => ({ contents: 'export default "LOUD"' })),
    });`,
  'db.ts': PICK,
  'word.loud.ts': 'export default "quiet";',
  'text.ts': 'export const shown = 1;',
  'a.test.ts': `import word from './word.loud.ts';
    import text from './text.ts' with { type: 'text' };
    require('bun:test').test('prints', () => console.log(word, text, process.execArgv));`,
};

for (const command of [
  ['npm', 'test', '--silent'],
  ['bun', 'run', 'test'],
]) {
  test(`the preloads and plugins of bunfig.toml work, and what they import is covered: ${command.join(' ')}`, () => {
    const files = { ...PRELOADED, 'package.json': '{"scripts":{"test":"bun test"}}' };
    const { stdout, messages } = check(files, command, {
      root: withLocalRuntimes(files),
      covered: ['db.ts'],
      warnings: ['not-instrumented'],
    });
    assert.match(stdout, /set up 42\nLOUD export const shown = 1; \[\]\nfirst\n/);
    assert.match(messages, /word.loud.ts ran without coverage: a Bun plugin/);
  });
}

test('a file that is imported as text and as code keeps its text, and is named', () => {
  const files = {
    'main.ts': `import text from './a.ts' with { type: 'text' };
      import { pick } from './a.ts';
      console.log(text, pick(true));`,
    'a.ts': PICK,
  };
  const { messages } = check(files, ['bun', 'main.ts'], {
    covered: ['main.ts'],
    warnings: ['not-instrumented'],
  });
  assert.match(messages, /a.ts ran without coverage: it is also imported as text/);
});

test('commands that run no preload get no copy of the config', () => {
  const { stdout } = check(PRELOADED, ['bun', 'x', '--version'], { covered: [], warnings: ['no-coverage'] });
  assert.match(stdout, /^1\./);
});

test('what a preload imports is named if Bun was started past the shim', () => {
  const warnings = ['not-instrumented', 'not-instrumented', 'no-coverage'];
  const { messages } = check(PRELOADED, [BINARIES.bun, 'test'], { covered: [], warnings });
  assert.match(messages, /db.ts ran without coverage: a preload in bunfig.toml/);
});
