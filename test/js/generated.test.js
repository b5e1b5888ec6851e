/** MINCOV_PROGRAMS and MINCOV_SEED choose a larger or another sample. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withIstanbul, withMincov } from './contenders.js';
import { LATE_FUNCTION, programs } from './program-generator.js';
import { runProgram } from './program-world.js';

const numRuns = Number(process.env.MINCOV_PROGRAMS ?? 400);
const seed = Number(process.env.MINCOV_SEED ?? 1);

/** Blanks the answers that Istanbul gives too early. */
function withoutLateFunctions(source, { statements }, readings) {
  const lines = source.split('\n');
  const isLate = statements.map(({ loc }) => lines[loc[0] - 1].slice(0, loc[1]).endsWith(LATE_FUNCTION));
  return readings.map((answers) => answers.map((answer, item) => (isLate[item] ? '-' : answer)).join(''));
}

function check({ source: bare, luck }, totals) {
  const source = luck % 3 === 0 ? `(function () {${bare}\n}).call(this);` : bare;
  const { log } = runProgram(source, luck);
  const [minimum, every] = ['minimum', 'every'].map((placement) => {
    const contender = withMincov(source, { placement });
    const run = runProgram(contender.code, luck, contender.answers);
    assert.deepEqual(run.log, log, `behaviour with placement ${placement}`);
    assert.equal(contender.code.split('\n').length, source.split('\n').length);
    return { ...contender, ...run };
  });
  assert.deepEqual(minimum.readings.map(String), every.readings.map(String));

  const istanbul = withIstanbul(source, { plugins: ['explicitResourceManagement'] });
  const { readings } = runProgram(istanbul.code, luck, istanbul.answers);
  const [file] = minimum.plan.files;
  assert.deepEqual(minimum.maps(), istanbul.maps());
  assert.deepEqual(
    withoutLateFunctions(source, file, minimum.readings),
    withoutLateFunctions(source, file, readings),
  );
  totals.wrapped += Number(minimum.code.includes('$r()'));
  totals.readings += readings.length;
  totals.items += readings.at(-1).length;
  totals.covered += readings.at(-1).filter(Boolean).length;
}

test('generated programs behave as when plain, and their coverage is exact at every side effect', (t) => {
  const totals = { items: 0, covered: 0, readings: 0, wrapped: 0 };
  fc.assert(
    fc.property(programs, (program) => check(program, totals)),
    { numRuns, seed, includeErrorInReport: true },
  );
  t.diagnostic(`${numRuns} programs: ${JSON.stringify(totals)}`);
  assert.ok(totals.wrapped > numRuns / 10, 'many programs must keep their flags in a wrapper');
  assert.ok(
    totals.covered > totals.items / 4 && totals.covered < totals.items,
    'the programs must run much of their code',
  );
});
