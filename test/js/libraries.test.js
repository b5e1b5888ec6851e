import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { countItems } from '../../dist/data/plan.js';
import { libraries } from '../support/workloads.js';
import { loadCommonJs, makeHost, withIstanbul, withMincov } from './contenders.js';

for (const { name, file, run } of libraries) {
  test(`${name}: every location and answer equals Istanbul's, from at most 0.67 probes per item`, () => {
    const source = readFileSync(file, 'utf8');
    const expected = run(loadCommonJs(source, makeHost()));
    assert.doesNotMatch(expected, /no error/);
    const [mincov, istanbul] = [withMincov(source), withIstanbul(source)].map((contender) => {
      const host = makeHost();
      assert.equal(run(loadCommonJs(contender.code, host)), expected);
      return { ...contender, answers: contender.answers(host) };
    });
    assert.deepEqual(mincov.maps(), istanbul.maps());
    assert.deepEqual(mincov.answers, istanbul.answers);
    assert.ok(mincov.answers.includes(0) && mincov.answers.includes(1));
    assert.ok(mincov.plan.probes <= 0.67 * countItems(mincov.plan.files[0]));
  });
}
