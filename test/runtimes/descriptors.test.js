import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeProject, runMincov } from '../support/project.js';

test("a command inherits Deno's descriptors only where there is a sign of Deno", () => {
  const hasThem = (files) => {
    const command = ['--silent', '/bin/sh', '-c', '[ -e /dev/fd/98 ]'];
    return runMincov(makeProject(files), command, { env: { PATH: makeProject() } }).status === 0;
  };
  assert.deepEqual([hasThem({ 'package.json': '{}' }), hasThem({ 'deno.json': '{}' })], [false, true]);
});
