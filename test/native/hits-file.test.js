/** Version 1 of the native hits file and of a kept plan, as a real program and build left them. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { assertMarks, readLines, SIGN } from './support/native.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const SAMPLE = fixture('version-1.hits');
const PLAN = fixture('kept-plan.json');
const HITS = '.mincov/hits/native-0.hits';

const PROJECT = {
  'sign.c': SIGN['sign.c'],
  [`build/.mincov-plans/sign.c-0.${JSON.parse(PLAN).id}.json`]: PLAN,
};

function edited(at, number) {
  const bytes = Buffer.from(SAMPLE);
  bytes.writeUInt32LE(number, at);
  return bytes;
}

test('the sample opens, and finds its plan in a build folder that has moved', async () => {
  await assertMarks(makeProject({ ...PROJECT, [HITS]: SAMPLE }), ['sign.c']);
});

test('it merges under any name', async () => {
  const root = makeProject({ ...PROJECT, download: SAMPLE });
  succeeded(runMincov(root, ['merge', 'download']));
  await assertMarks(root, ['sign.c']);
});

test('a process that did not end is told of, and its hits count', async () => {
  await assertMarks(makeProject({ ...PROJECT, [HITS]: edited(28, 1) }), ['sign.c'], ['abnormal-end']);
});

const FAULTS = {
  'an empty file': [Buffer.of(), 'native-not-saved'],
  'a file that is cut short': [SAMPLE.subarray(0, -1), 'bad-data'],
  'a wrong number of units': [edited(20, 2 ** 31), 'bad-data'],
  'a newer version': [edited(16, 2), 'newer-data'],
};

for (const [name, [bytes, code]] of Object.entries(FAULTS)) {
  test(`${name} is named and left out`, async () => {
    const { files, codes } = await readLines(makeProject({ ...PROJECT, [HITS]: bytes }));
    assert.deepEqual({ files, codes }, { files: {}, codes: [code] });
  });
}

test('hits whose plan is gone are named', async () => {
  assert.deepEqual((await readLines(makeProject({ [HITS]: SAMPLE }))).codes, ['missing-plan']);
});
