import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { readInputs, saveMerged } from '../../dist/data/merge.js';
import { markOrigin } from '../../dist/data/origins.js';
import { hasPlan, loadPlan, planFile, saveWarning } from '../../dist/data/store.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';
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

/** A monorepo whose root and packages have the same `index.js`. */
function monorepo(manifest = (name) => ({ name }), extra = {}) {
  const files = ['.', 'packages/a', 'packages/b'].flatMap((folder) => [
    [`${folder}/package.json`, JSON.stringify(manifest(folder))],
    [`${folder}/index.js`, SIGN],
  ]);
  return makeProject({ ...Object.fromEntries(files), ...extra });
}

/** Runs a package's `index.js`, and returns the data folder, which lies elsewhere. */
function shardOf(folder, call, { dataDir = makeProject(), isMarked = true } = {}) {
  record(folder, 'index.js', call, { dataDir });
  if (isMarked) markOrigin(dataDir, folder);
  return dataDir;
}

const BY_PACKAGE = { 'packages/a/index.js': [3, 4], 'packages/b/index.js': [4] };

for (const [label, make] of Object.entries({
  'by their names': () => monorepo(),
  'with no names, by their paths': () => monorepo(() => ({})),
  'of one name, by their places in Git': () => monorepo(() => ({ name: 'same' }), { '.git/HEAD': '' }),
})) {
  test(`shards of packages from another machine are told apart ${label}`, async () => {
    const [root, ci] = [make(), make()];
    const shards = [shardOf(join(ci, 'packages/a'), 'sign(-1)'), shardOf(join(ci, 'packages/b'), 'sign(1)')];
    rmSync(ci, { recursive: true });
    const { missed, said, codes } = await merge(root, shards);
    assert.deepEqual([missed, said, codes], [BY_PACKAGE, [], []]);
  });
}

test('a package that was built alone in a container is found by its name, and a stranger is refused', async () => {
  const alone = (name) => makeProject({ 'package.json': JSON.stringify({ name }), 'index.js': SIGN });
  const shards = [shardOf(alone('packages/b'), 'sign(1)'), shardOf(alone('stranger'), 'sign(0)')];
  const { missed, said } = await merge(monorepo(), shards);
  assert.deepEqual(
    [missed, said.map(({ code }) => code)],
    [{ 'packages/b/index.js': [4] }, ['homeless-data']],
  );
});

test("a neighbour's data is not credited to a package, in a merge, a report or Istanbul JSON", async () => {
  const root = join(monorepo(), 'packages/a');
  const dataDir = shardOf(join(monorepo(), 'packages/b'), 'sign(1)');
  const json = makeProject({ 'all.json': JSON.stringify(istanbul('/ci/packages/b/index.js', 'sign(1)')) });
  for (const result of [
    await read(root, { dataDir }),
    await merge(root, [dataDir]),
    await merge(root, [json]),
  ])
    assert.deepEqual(result.missed, { '../b/index.js': [4] });
});

test('shards that were copied over one another are told apart by their text, or else left out', async () => {
  const mix = (root) => {
    const dataDir = shardOf(join(root, 'packages/a'), 'sign(-1)');
    return merge(root, [shardOf(join(root, 'packages/b'), 'sign(1)', { dataDir })]);
  };
  assert.deepEqual(
    (await mix(monorepo(undefined, { 'packages/b/index.js': `${SIGN}//` }))).missed,
    BY_PACKAGE,
  );
  const { missed, said } = await mix(monorepo());
  assert.deepEqual([missed, said.map(({ code }) => code)], [{}, ['homeless-data']]);
});

test('a shard of version 0.1.0 names no origin: its text places it, and doubt is spoken', async () => {
  const outcome = async (extra) => {
    const root = monorepo(undefined, extra);
    const { missed, said } = await merge(root, [
      shardOf(join(root, 'packages/b'), 'sign(1)', { isMarked: false }),
    ]);
    return [Object.keys(missed), said.map(({ code }) => code)];
  };
  assert.deepEqual(await outcome({ 'packages/b/index.js': `${SIGN}//` }), [['packages/b/index.js'], []]);
  assert.deepEqual(await outcome({ 'index.js': '' }), [[], ['homeless-data']]);
  assert.deepEqual(await outcome({}), [['index.js'], ['ambiguous-data']]);
});

test('a stored origin of version 1 is read, and serves the hits of a log too', async () => {
  const root = monorepo();
  const origin =
    '{"format":"mincov-origin","version":1,"root":"D:/a/packages/b","name":"packages/b","place":"packages/b"}';
  const dataDir = makeProject({ 'origins/sample.json': origin });
  const { snapshot } = record(join(root, 'packages/b'), 'index.js', 'sign(1)', { dataDir, save: false });
  const { missed } = await merge(root, [makeProject({ 'a.log': JSON.stringify(snapshot) }), dataDir]);
  assert.deepEqual(missed, { 'packages/b/index.js': [4] });
});

test('a merge does not hide what its shards lack from a threshold', () => {
  const root = monorepo(undefined, { 'packages/a/other.js': '1;' });
  const [folder, shard] = [join(root, 'packages/a'), join(root, 'shard')];
  succeeded(runMincov(folder, ['--silent', 'node', '-r', './other.js', 'index.js']));
  renameSync(join(folder, '.mincov'), shard);
  const mergeAndCheck = () => {
    succeeded(runMincov(root, ['merge', shard]));
    return runMincov(root, ['check-coverage', '--lines', '1']);
  };
  const plan = join(shard, 'plans', readdirSync(join(shard, 'plans'))[0]);
  renameSync(plan, `${plan}.away`);
  const incomplete = mergeAndCheck();
  assert.deepEqual([incomplete.status, /missing-plan/.test(incomplete.stderr)], [1, true]);
  renameSync(`${plan}.away`, plan);
  succeeded(mergeAndCheck());
  saveWarning(shard, { code: 'hits-lost', message: 'Some hits are lost.' });
  assert.equal(mergeAndCheck().status, 1);
});

test('a plan that is damaged in any way is not taken for a whole one', () => {
  const root = makeProject({ 'a.js': SIGN });
  const [dataDir, { id }] = [join(root, '.mincov'), record(root, 'a.js').plan];
  const whole = readFileSync(planFile(dataDir, id), 'utf8');
  const holds = (text) => (writeFileSync(planFile(dataDir, id), text), hasPlan(dataDir, id));
  const unsealed = JSON.stringify({ ...JSON.parse(whole), seal: undefined });
  assert.deepEqual([whole, unsealed].map(holds), [true, true]);
  const altered = whole.replace('"sign"', '"sigh"');
  for (const text of [
    '',
    '{}',
    whole.slice(0, -1),
    '\0'.repeat(whole.length),
    unsealed.slice(0, 99),
    altered,
  ])
    assert.equal(holds(text), false, text);
  assert.throws(() => loadPlan(dataDir, id), { code: 'bad-data' });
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
