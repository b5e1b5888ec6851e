import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout } from '../support/project.js';
import { installedSources, sweepFile } from './sweep.js';

test("installed files instrument to text that parses, and a sample has Istanbul's item maps", () => {
  const outcomes = installedSources().flatMap((path, index) => {
    const { size } = statSync(join(checkout, 'node_modules', path));
    return size > 500_000 ? [] : [[sweepFile(path, index % 12 === 0 && size < 30_000), path]];
  });
  assert.deepEqual(
    outcomes.filter(([outcome]) => outcome.startsWith('FAULT')),
    [],
  );
  assert.ok(outcomes.filter(([outcome]) => outcome === 'equal').length > 200);
});
