/** MINCOV_PROGRAMS and MINCOV_SEED choose a larger or another sample. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { describeScript } from '../../dist/js/describe.js';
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

/** The other forms of output. Each program gets one of them, too. */
const VARIANTS = [
  { compact: true },
  { language: 'ts' },
  { language: 'ts', placement: 'every' },
  { language: 'ts', compact: true },
];

function checkVariant(source, luck, expected) {
  const options = VARIANTS[luck % VARIANTS.length];
  const { code, answers } = withMincov(source, options);
  assert.equal(code.split('\n').length, source.split('\n').length);
  const run = runProgram(options.language ? withoutTypes(code) : code, luck, answers);
  assert.deepEqual(run.log, expected.log, `behaviour with ${JSON.stringify(options)}`);
  assert.deepEqual(run.readings.map(String), expected.readings.map(String));
}

/** The types are all mincov's own. A compiler would change more than them. */
function withoutTypes(code) {
  return code
    .replace(/<T>\(k:string,o:\{\[k:string\]:T\}\):T\{return o\[k\]!/, '(k,o){return o[k]')
    .replace(
      /:any\b|:void(?=\{)|(?<=\)\)) as (?:(?:number|string|boolean)\b|\{(?:[^{}]|\{[^{}]*\})*\})/g,
      '',
    );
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
  checkVariant(source, luck, every);

  const istanbul = withIstanbul(source, { plugins: ['explicitResourceManagement'] });
  const { readings } = runProgram(istanbul.code, luck, istanbul.answers);
  const [file] = minimum.plan.files;
  assert.deepEqual(minimum.maps(), istanbul.maps());
  assert.deepEqual(
    withoutLateFunctions(source, file, minimum.readings),
    withoutLateFunctions(source, file, readings),
  );
  totals.wrapped += Number(minimum.code.includes('$r()'));
  totals.tails += Number(
    describeScript(source, { path: 'a.cjs' }).some(({ labels }) => labels.includes('(end of arm)')),
  );
  totals.readings += readings.length;
  totals.items += readings.at(-1).length;
  totals.covered += readings.at(-1).filter(Boolean).length;
}

test('generated programs behave as when plain, and their coverage is exact at every side effect', (t) => {
  const totals = { items: 0, covered: 0, readings: 0, wrapped: 0, tails: 0 };
  fc.assert(
    fc.property(programs, (program) => check(program, totals)),
    { numRuns, seed, includeErrorInReport: true },
  );
  t.diagnostic(`${numRuns} programs: ${JSON.stringify(totals)}`);
  assert.ok(totals.tails > numRuns / 20, 'many programs must have a probe at the end of an arm');
  assert.ok(totals.wrapped > numRuns / 10, 'many programs must keep their flags in a wrapper');
  assert.ok(
    totals.covered > totals.items / 4 && totals.covered < totals.items,
    'the programs must run much of their code',
  );
});
