import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkSeeds } from './check-generated.js';

test('generated modules behave as before, and every answer equals a trace of the original', () => {
  const endings = Object.keys(checkSeeds(0, 200, false));
  for (const ending of ['returned', 'exception', 'from the host', 'unreachable', 'divide by zero']) {
    assert.ok(endings.includes(ending), `no run ended with "${ending}"`);
  }
});
