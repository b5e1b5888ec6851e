import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findRuntimeEscape } from '../../dist/covered/served/escapes.js';

test('a command that starts Bun or Deno without the preload is named', () => {
  for (const [text, cause] of [
    ['deno serve -A main.ts', /deno serve takes no preload/],
    ['env -i PATH=/bin bun app.ts', /empties the environment and then starts bun/],
    ['sh -c BUN_OPTIONS=--smol bun test', /replaces BUN_OPTIONS and then starts bun/],
    ['export NODE_OPTIONS="--a --b"\nlint\ndeno test', /replaces NODE_OPTIONS and then starts deno/],
  ]) {
    assert.match(findRuntimeEscape(text).message, cause);
  }
});

test('other commands are not', () => {
  for (const text of [
    'deno run serve.ts',
    'BUN_OPTIONS="$BUN_OPTIONS --smol" bun test',
    'NODE_OPTIONS=--a eslint . && deno test',
    'NODE_OPTIONS=--a bun test',
    'cross-env BUN_OPTIONS=--smol bun test',
  ]) {
    assert.equal(findRuntimeEscape(text), undefined, text);
  }
});
