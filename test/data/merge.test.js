import assert from 'node:assert/strict';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { readInputs, saveMerged } from '../../dist/data/merge.js';
import { makeProject } from '../support/project.js';
import { read, record, SIGN } from './recording.js';

async function merge(root, inputs) {
  const [dataDir, said] = [join(root, '.mincov'), []];
  const { hits, unusable } = readInputs(inputs, { root, dataDir, warn: (warning) => said.push(warning) });
  saveMerged(dataDir, 'merged', hits);
  return { said, unusable, ...(await read(root)) };
}

/** What Istanbul itself makes of `SIGN`, or another source, under this path. */
function istanbul(path, calls, source = SIGN) {
  const sandbox = {};
  runInNewContext(`${createInstrumenter().instrumentSync(source, path)}\n${calls}`, sandbox);
  return sandbox.__coverage__;
}

test('shards made under different roots merge, and merging twice changes nothing', async () => {
  const [root, artifacts] = [makeProject({ 'src/a.js': SIGN }), makeProject()];
  for (const [index, source] of [SIGN, SIGN.replaceAll('\n', '\r\n')].entries()) {
    const shard = makeProject({ 'src/a.js': source });
    record(shard, 'src/a.js', `sign(${index})`);
    cpSync(join(shard, '.mincov'), join(artifacts, `job-${index}/data`), { recursive: true });
  }
  await merge(root, [artifacts]);
  const { files, said, codes } = await merge(root, [artifacts]);
  assert.deepEqual([files['src/a.js'].s, said, codes], [{ 0: 1, 1: 0, 2: 1, 3: 1, 4: 1 }, [], []]);
  assert.equal(readdirSync(join(root, '.mincov/hits')).length, 1);
});

test('the packages of a monorepo keep their own files, even identical ones; another checkout is no package', async () => {
  const files = { 'package.json': '{"name": "top"}', 'index.js': SIGN };
  for (const [folder, name] of Object.entries({ 'packages/a': 'a', 'packages/b': 'b', copy: 'top' })) {
    Object.assign(files, { [`${folder}/package.json`]: `{"name": "${name}"}`, [`${folder}/index.js`]: SIGN });
  }
  const root = makeProject(files);
  const calls = { 'packages/a': 'sign(-1)', 'packages/b': 'sign(1)', copy: 'sign(0)' };
  for (const [folder, call] of Object.entries(calls)) record(join(root, folder), 'index.js', call);
  const { missed } = await merge(
    root,
    Object.keys(calls).map((folder) => join(root, folder, '.mincov')),
  );
  assert.deepEqual(missed, { 'index.js': [], 'packages/a/index.js': [3, 4], 'packages/b/index.js': [4] });
});

test("receivers' folders with no plans use those of another input", async () => {
  const [root, build, receiver] = [makeProject({ 'a.js': SIGN }), makeProject(), makeProject()];
  const { snapshot } = record(root, 'a.js', 'sign(1)', { dataDir: build, save: false });
  cpSync(makeProject({ 'hits/collected.json': JSON.stringify(snapshot) }), receiver, { recursive: true });
  const { missed, said, unusable } = await merge(root, [receiver, build]);
  assert.deepEqual([missed, said, unusable], [{ 'a.js': [4] }, [], []]);
});

test('a folder of plans does not hide the data folders beside it', async () => {
  const [root, artifacts] = [makeProject({ 'a.js': SIGN }), makeProject()];
  record(root, 'a.js', 'sign(-1)', { dataDir: artifacts });
  record(root, 'a.js', 'sign(1)', { dataDir: join(artifacts, 'shard') });
  const { missed, said } = await merge(root, [artifacts]);
  assert.deepEqual([missed, said], [{ 'a.js': [4] }, []]);
});

const line = JSON.stringify;
const lines = (format) => (snapshots) => `started\n${snapshots.map(format).join('\n')}\nstopped\n`;

for (const [label, transport] of Object.entries({
  'JSON lines': (snapshots) => snapshots.map((snapshot) => line(snapshot)).join('\r\n'),
  'a JSON array': (snapshots) => JSON.stringify(snapshots, null, 2),
  'a text log': lines((snapshot) => `12:00 {worker 1} coverage ${line(snapshot)} (sent)`),
  'a structured log': lines((snapshot) => line({ level: 30, request: { id: 1 }, snapshot })),
  'a queue that quotes bodies': lines((snapshot) => line({ Body: line(snapshot) })),
  'a database that sorts keys': lines(({ format, version, hits }) => line({ hits, format, version })),
  CSV: lines((snapshot) => `7,"${line(snapshot).replaceAll('"', '""')}"`),
  'a UTF-16 log': (snapshots) =>
    Buffer.from(`\uFEFF${lines((snapshot) => line(snapshot))(snapshots)}`, 'utf16le'),
  'a log too long to read at once': lines((snapshot) => `${'noise\n'.repeat(1.5e6)}${line(snapshot)}`),
})) {
  test(`snapshots merge from ${label}`, async () => {
    const root = makeProject({ 'a.js': SIGN });
    const snapshots = ['sign(-1)', 'sign(1)'].map(
      (call) => record(root, 'a.js', call, { save: false }).snapshot,
    );
    writeFileSync(join(root, 'saved.log'), transport(snapshots));
    const { files, said } = await merge(root, [join(root, 'saved.log')]);
    assert.deepEqual([files['a.js'].s, said], [{ 0: 1, 1: 1, 2: 1, 3: 1, 4: 0 }, []]);
  });
}

test('a cut line in a log is named by its number', async () => {
  const root = makeProject({ 'a.js': SIGN });
  const good = line(record(root, 'a.js', 'sign(1)', { save: false }).snapshot);
  writeFileSync(join(root, 'a.jsonl'), `${good}\n${good.slice(0, -9)}`);
  const { missed, said } = await merge(root, [join(root, 'a.jsonl')]);
  assert.deepEqual(missed, { 'a.js': [4] });
  assert.match(said[0].message, /a\.jsonl:2 is cut short/);
});

test("Istanbul JSON from other roots and systems merges with mincov's own hits, item by item", async () => {
  const root = makeProject({ 'src/a.js': SIGN, 'a.js': SIGN, 'src/b.js': SIGN });
  record(root, 'src/a.js', 'sign(-1)');
  const inputs = makeProject({
    'linux.json': line({
      ...istanbul('/home/runner/work/src/a.js', 'sign(1); sign(2)'),
      ...istanbul('/home/runner/work/a.js', 'sign(1)'),
    }),
    'windows.json': line(istanbul('D:\\a\\repo\\src\\b.js', 'sign(0)')),
  });
  const { files, missed, said, codes } = await merge(root, [inputs]);
  assert.deepEqual([missed, said, codes], [{ 'a.js': [4], 'src/a.js': [4], 'src/b.js': [] }, [], []]);
  assert.deepEqual(
    [files['src/a.js'].s, files['src/a.js'].b],
    [
      { 0: 1, 1: 1, 2: 1, 3: 1, 4: 0 },
      { 0: [1, 1], 1: [1, 0] },
    ],
  );
});

test("a sibling package's file of the same name does not pass for ours", async () => {
  const root = makeProject({ 'index.js': SIGN, 'own.js': SIGN });
  const all = {
    ...istanbul('/ci/a/index.js', 'sign(-1)'),
    ...istanbul('/ci/a/own.js', 'sign(1)'),
    ...istanbul('/ci/b/index.js', '', '\n\n\n  1;'),
  };
  const { missed, codes } = await merge(root, [makeProject({ 'all.json': line(all) })]);
  assert.deepEqual([missed['index.js'], Object.keys(missed).length, codes], [[3, 4], 3, ['missing-source']]);
});

test('Istanbul JSON that is damaged, or does not fit the source, is named', async () => {
  const root = makeProject({ 'a.js': SIGN, 'short.js': 'a;', 'b.js': SIGN });
  const all = {
    ...istanbul('/ci/a.js', 'sign(1)'),
    ...istanbul('/ci/short.js', 'sign(1)'),
    '/ci/b.js': { statementMap: { 0: {} } },
  };
  const { missed, said, codes } = await merge(root, [makeProject({ 'all.json': line(all) })]);
  assert.deepEqual([missed, codes], [{ 'a.js': [4] }, ['source-changed']]);
  assert.match(said[0].message, /all\.json has a damaged entry for \/ci\/b\.js/);
});
