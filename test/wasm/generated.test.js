import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkSeeds } from './check-generated.js';
import { checkTraps } from './check-traps.js';

test('generated modules behave as before, and every answer, in full or for a subset, equals a trace of the original', () => {
  const { arms, ...counts } = checkSeeds(0, 110, false);
  assert.ok(arms > 1000);
  const endings = Object.keys(counts);
  for (const ending of ['returned', 'exception', 'from the host', 'unreachable', 'divide by zero']) {
    assert.ok(endings.includes(ending), `no run ended with "${ending}"`);
  }
});

test('no operation of a generated module traps that was proved unable to', () => {
  const { safe, trapped } = checkTraps(0, 120, false);
  assert.ok(safe > 500 && trapped > 500, `${safe} were proved safe, and ${trapped} trapped`);
});
