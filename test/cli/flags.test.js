import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseFlags } from '../../dist/cli/flags.js';
import { RUN_AND_REPORT_OPTIONS } from '../../dist/config/options.js';

const parse = (line) =>
  parseFlags(line.split(' '), {
    usage: 'u',
    summary: 's',
    flags: RUN_AND_REPORT_OPTIONS,
    wrapsCommand: true,
  });

for (const [line, flags, command = 'x'] of [
  ['-r text -r=html --reporter=lcov --reporter json x', { reporter: ['text', 'html', 'lcov', 'json'] }],
  ['-as x', { all: true, silent: true }],
  [
    '--all=false --clean false --no-cache -s=true x',
    { all: false, clean: false, cache: false, silent: true },
  ],
  ['--skipFull --allowExternal --per-file x', { skipFull: true, allowExternal: true, perFile: true }],
  ['--temp-directory a --reports-dir b --nycrc-path c x', { tempDir: 'a', reportDir: 'b', config: 'c' }],
  [
    '-t a -o b -n c -x !d -e .e x',
    { tempDir: 'a', reportDir: 'b', include: ['c'], exclude: ['!d'], extension: ['.e'] },
  ],
  ['--100 --lines 50 --lines=99.5 --branches 80% x', { 100: true, lines: 99.5, branches: 80 }],
  ['--ignore-class-method render x', { ignoreClassMethods: ['render'] }],
  ['--all mocha -r=a --help -- --all', { all: true }, 'mocha -r=a --help -- --all'],
  ['--all -- true --lines', { all: true }, 'true --lines'],
]) {
  test(`reads ${line}`, () => assert.deepEqual(parse(line), { flags, positionals: command.split(' ') }));
}

for (const [line, message] of [
  ['--reproter text', 'Unknown flag --reproter. Did you mean --reporter?'],
  ['--check x', 'Unknown flag --check. Did you mean --check-coverage?'],
  ['--no-claen x', 'Unknown flag --no-claen. Did you mean --no-clean?'],
  ['--constructor x', 'Unknown flag --constructor.'],
  ['-z x', 'Unknown flag -z.'],
  ['--lines', '--lines needs a value.'],
  ['--include --all x', '--include needs a value.'],
  ['--lines npm test', '--lines takes a number up to 100, not "npm".'],
  ['--lines 101 x', '--lines takes a number up to 100, not "101".'],
  ['--exits never x', '--exits takes anywhere, calls or explicit, not "never".'],
  ['--all=yes x', '--all takes true or false, not "yes".'],
  ['--no-all=true x', '--no-all takes no value, not "true".'],
]) {
  test(`refuses ${line}`, () => {
    assert.throws(
      () => parse(line),
      (error) => (assert.equal(error.message.split('\n')[0], message), true),
    );
  });
}
