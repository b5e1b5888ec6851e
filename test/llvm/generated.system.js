/** A few csmith programs. For more: `MINCOV_PROGRAMS=2000 node test/llvm/generated.system.js`. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { onAllCores } from '../../bench/support/instructions.js';
import { checkGenerated } from './generated.js';

const count = Number(process.env.MINCOV_PROGRAMS ?? 18);
const first = Number(process.env.MINCOV_FIRST_SEED ?? 1);

test(`${count} generated programs keep their output, and get the answers of a probe on every item`, async (t) => {
  const seeds = Array.from({ length: count }, (_, at) => first + at);
  const compared = (await onAllCores(seeds, checkGenerated)).filter((items) => items !== undefined);
  assert.ok(compared.length > 0.7 * count, `only ${compared.length} programs ended`);
  t.diagnostic(
    `${compared.length} programs ended, with ${compared.reduce((sum, items) => sum + items)} items`,
  );
});
