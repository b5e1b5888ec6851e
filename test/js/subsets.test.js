/** Probes for a subset answer as full probes do. MINCOV_PROGRAMS and MINCOV_SEED choose another sample. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { UNMEASURED } from '../../dist/data/plan.js';
import { takeSnapshot } from '../../dist/runtime/registry.js';
import { saveSubset } from '../../dist/subset/subset.js';
import { makeProject } from '../support/project.js';
import { libraries } from '../support/workloads.js';
import { itemsOf, loadCommonJs, makeHost, unseenSubset, withMincov } from './contenders.js';
import { programs } from './program-generator.js';
import { runProgram } from './program-world.js';

const numRuns = Number(process.env.MINCOV_PROGRAMS ?? 150);
const seed = Number(process.env.MINCOV_SEED ?? 1);
const dataDir = makeProject();

const hasHits = (host) => Object.values(takeSnapshot(host).hits).some((bits) => /[^A=]/.test(bits));

/** Checks the measured items at every side effect, and returns which they are. */
function compare(source, luck, full, options) {
  const part = withMincov(source, options);
  const [expected, actual] = [full, part].map(({ code, answers }) => runProgram(code, luck, answers));
  const isMeasured = itemsOf(part.plan).map(({ fact }) => fact !== UNMEASURED);
  const measured = ({ readings }) =>
    readings.map((answers) => answers.filter((_, item) => isMeasured[item]).join(''));
  assert.deepEqual(actual.log, expected.log);
  assert.deepEqual(measured(actual), measured(expected));
  assert.ok(part.plan.probes <= full.plan.probes);
  return { ...part, isMeasured };
}

test('the items of a random change have the answers of a full run', () => {
  const totals = { measured: 0, items: 0 };
  const property = fc.property(
    programs,
    fc.uniqueArray(fc.integer({ min: 1, max: 24 }), { size: 'max', maxLength: 16 }),
    ({ source, luck }, lines) => {
      const ranges = lines.toSorted((a, b) => a - b).map((line) => [line, line]);
      const subset = saveSubset(dataDir, { kind: 'change', files: { 'program.js': ranges } });
      const full = withMincov(source);
      const { isMeasured } = compare(source, luck, full, { subset, compact: luck % 4 === 0 });
      full.plan.files[0].statements.forEach(({ loc }, item) =>
        assert.equal(isMeasured[item], lines.includes(loc[0])),
      );
      totals.measured += isMeasured.filter(Boolean).length;
      totals.items += isMeasured.length;
    },
  );
  fc.assert(property, { numRuns, seed, includeErrorInReport: true });
  assert.ok(
    totals.measured > totals.items / 10 && totals.measured < totals.items / 2,
    JSON.stringify(totals),
  );
});

test('what an earlier run has not seen has the answers of a full run, and the same run meets no probe', () => {
  let newlySeen = 0;
  const property = fc.property(programs, fc.nat(), ({ source, luck }, earlierLuck) => {
    const full = withMincov(source);
    const seen = runProgram(full.code, earlierLuck, full.answers).readings.at(-1);
    const { code, answers, isMeasured } = compare(source, luck, full, {
      subset: unseenSubset(dataDir, source, seen),
    });
    assert.ok(seen.every((hasRun, item) => hasRun || isMeasured[item]));
    assert.equal(runProgram(code, earlierLuck, hasHits).readings.at(-1), false);
    newlySeen += Number(runProgram(code, luck, answers).readings.at(-1).includes(1));
  });
  fc.assert(property, { numRuns, seed, includeErrorInReport: true });
  assert.ok(newlySeen > numRuns / 10, 'many later runs must see more');
});

test("a library's second round on the same work meets no probe", () => {
  const { file, run } = libraries[1];
  const source = readFileSync(file, 'utf8');
  const [first, second] = [makeHost(), makeHost()];
  const full = withMincov(source);
  const result = run(loadCommonJs(full.code, first));
  const { code, plan } = withMincov(source, { subset: unseenSubset(dataDir, source, full.answers(first)) });
  assert.equal(run(loadCommonJs(code, second)), result);
  assert.deepEqual([hasHits(first), hasHits(second), plan.probes > 0], [true, false, true]);
});

test('a plan with no probes registers, and leaves every function as it was', () => {
  const body = '{ return a ? b() : 0; }';
  const subset = saveSubset(dataDir, { kind: 'change', files: { 'program.js': [[1, 1]] } });
  const cycle = withMincov(`import b from 'b';\nexport function f(a) ${body}`, {
    subset,
    sourceType: 'module',
  });
  assert.ok(cycle.code.includes(`f(a) ${body}`));
  const { code, plan } = withMincov(`\n(function (a) ${body})()`, { subset });
  const host = {};
  loadCommonJs(code, host);
  assert.ok(code.includes(body));
  assert.deepEqual(takeSnapshot(host).hits, { [plan.id]: '' });
});
