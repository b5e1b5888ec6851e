import assert from 'node:assert/strict';
import { cpSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cleanDataFolder, prepareDataFolder } from '../../dist/data/data-folder.js';
import { loadPlan, planFile, saveHits, saveWarning, writeAtomically } from '../../dist/data/store.js';
import { toStoredPlan } from '../../dist/data/stored-plan.js';
import { checkThresholds } from '../../dist/report/thresholds.js';
import { makeProject } from '../support/project.js';
import { read, record, SIGN } from './recording.js';

test('data in version 1 of every format is still read', async () => {
  const root = makeProject();
  cpSync(join(import.meta.dirname, 'fixtures/version-1'), root, { recursive: true });
  const { missed, files, warnings } = await read(root, { dataDir: join(root, 'data') });
  assert.deepEqual(missed, { 'imported.js': [2], 'sign.js': [4], 'twice.ts': [2] });
  assert.deepEqual(files['sign.js'].b, { 0: [1, 1], 1: [1, 0] });
  assert.deepEqual(warnings, [{ code: 'parse-error', message: 'broken.js:1:5: Unexpected token.' }]);
});

test('a plan reads back as it was saved', () => {
  const root = makeProject({ 'a.js': `${SIGN}const pick = (a = 1) => a || sign(a) || 2;` });
  const { plan } = record(root, 'a.js');
  assert.deepEqual(loadPlan(join(root, '.mincov'), plan.id), plan);
});

test('hits from many files are OR-ed', async () => {
  const root = makeProject({ 'a.js': SIGN });
  for (const call of ['sign(-1)', 'sign(1)', 'sign(1)']) record(root, 'a.js', call);
  const { files, coverage } = await read(root);
  assert.deepEqual(files['a.js'].s, { 0: 1, 1: 1, 2: 1, 3: 1, 4: 0 });
  assert.equal(coverage.items, 10);
});

const hitsOf = (hits, version = 1) => JSON.stringify({ format: 'mincov-hits', version, hits });

for (const [label, code, damage] of [
  ['truncated', 'bad-data', (good) => good.slice(0, -6)],
  ['empty', 'bad-data', () => ''],
  ['binary', 'foreign-data', () => Buffer.from([0x1f, 0x8b, 8, 0, 0xff])],
  ['foreign', 'foreign-data', () => '{"name": "x"}'],
  ["V8's", 'foreign-data', () => '{"result": []}'],
  ['newer', 'newer-data', () => hitsOf({}, 2)],
  ['garbled', 'bad-data', (_, id) => hitsOf({ [id]: '*!*!' })],
  ['loosely encoded', 'bad-data', (_, id) => hitsOf({ [id]: 'AB==' })],
  ['overlong', 'bad-data', (_, id) => hitsOf({ [id]: '////' })],
  ['misnamed', 'bad-data', () => hitsOf({ '../hits/other': '/w==' })],
  ['planless', 'missing-plan', () => hitsOf({ ['0'.repeat(20)]: '/w==' })],
]) {
  test(`a ${label} hit file is named, and the rest is reported`, async () => {
    const root = makeProject({ 'a.js': SIGN });
    const { plan, snapshot } = record(root, 'a.js', 'sign(1)');
    const file = join(root, '.mincov/hits/0-bad.json');
    writeFileSync(file, damage(JSON.stringify(snapshot), plan.id));
    const { missed, warnings, codes } = await read(root);
    assert.deepEqual([missed, codes], [{ 'a.js': [4] }, [code]]);
    assert.ok(warnings[0].message.startsWith(file), warnings[0].message);
  });
}

for (const [label, code, damage] of [
  ['truncated', 'bad-data', (plan) => JSON.stringify(plan).slice(0, 99)],
  ['newer', 'newer-data', (plan) => JSON.stringify({ ...plan, version: 3 })],
  ['hollow', 'bad-data', (plan) => JSON.stringify({ ...plan, files: [{ path: 'b.js' }] })],
  ['garbled', 'bad-data', (plan) => JSON.stringify(plan).replace(/"arms":\[\d+/, '"arms":[null')],
  [
    'overreaching',
    'bad-data',
    (plan) => JSON.stringify(plan).replace(/"statements":\[\d+/, '"statements":[999'),
  ],
]) {
  test(`a ${label} plan is named, and the rest is reported`, async () => {
    const root = makeProject({ 'a.js': SIGN, 'b.js': SIGN });
    record(root, 'a.js', 'sign(1)');
    const { plan } = record(root, 'b.js', 'sign(1)');
    writeFileSync(planFile(join(root, '.mincov'), plan.id), damage(toStoredPlan(plan)));
    const { missed, warnings, codes } = await read(root);
    assert.deepEqual([missed, codes], [{ 'a.js': [4] }, [code]]);
    assert.ok(warnings[0].message.includes(plan.id));
  });
}

test('a source edited since the run is named and left out, even by --all, and no threshold passes', async () => {
  const root = makeProject({ 'a.js': SIGN, 'b.js': 'let b = 1;' });
  record(root, 'a.js', 'sign(1)');
  record(root, 'b.js');
  writeFileSync(join(root, 'a.js'), `// new\n${SIGN}`);
  const { missed, warnings, coverage, settings } = await read(root, { all: true });
  assert.deepEqual(missed, { 'b.js': [] });
  assert.deepEqual(warnings, [
    {
      code: 'source-changed',
      message: 'a.js has changed since it was run, so it is left out. Run it again.',
    },
  ]);
  assert.deepEqual(checkThresholds(coverage, settings), [
    'Coverage cannot be checked for 1 file changed since the run: a.js',
  ]);

  record(root, 'a.js', 'sign(-1)');
  const again = await read(root);
  assert.deepEqual([again.missed['a.js'], again.codes], [[4, 5], ['source-changed']]);
});

test('a byte-order mark and CRLF are no edit', async () => {
  const root = makeProject({ 'a.js': SIGN });
  record(root, 'a.js', 'sign(1)');
  writeFileSync(join(root, 'a.js'), `\uFEFF${SIGN.replaceAll('\n', '\r\n')}`);
  const { missed, codes } = await read(root);
  assert.deepEqual([missed, codes], [{ 'a.js': [4] }, []]);
});

test('a deleted source is named, and its figures stay', async () => {
  const root = makeProject({ 'a.js': SIGN });
  record(root, 'a.js', 'sign(1)');
  rmSync(join(root, 'a.js'));
  const { missed, codes } = await read(root);
  assert.deepEqual([missed, codes], [{ 'a.js': [4] }, ['missing-source']]);
});

test("cleaning removes mincov's hits, warnings and drafts, and nothing else", () => {
  const others = ['notes.txt', 'out.json', 'hits/mine.json', 'hits/sub/x.json', 'warnings/mine.json'];
  const root = makeProject({
    'a.js': SIGN,
    'data/hits/a.json.12-x9.draft': '',
    ...Object.fromEntries(others.map((name) => [`data/${name}`, '{}'])),
  });
  const dataDir = join(root, 'data');
  const { plan } = record(root, 'a.js', '', { dataDir });
  saveWarning(dataDir, { code: 'a', message: 'b' });
  prepareDataFolder(dataDir);
  cleanDataFolder(dataDir);
  const left = readdirSync(dataDir, { recursive: true }).filter((name) => name.includes('.'));
  assert.deepEqual(left.sort(), [...others, `plans/${plan.id}.json`].sort());
});

test('a write replaces the file in one step, and leaves no draft if it fails', () => {
  const root = makeProject({ 'a.json': 'old' });
  const reader = openSync(join(root, 'a.json'), 'r');
  writeAtomically(join(root, 'a.json'), 'new');
  assert.deepEqual(
    [readFileSync(reader, 'utf8'), readFileSync(join(root, 'a.json'), 'utf8')],
    ['old', 'new'],
  );
  mkdirSync(join(root, 'b.json'));
  assert.throws(() => writeAtomically(join(root, 'b.json'), 'new'), {
    code: 'unwritable',
    message: /b\.json: it is a folder/,
  });
  assert.deepEqual(readdirSync(root), ['a.json', 'b.json']);
});

test('whatever creates the data folder hides it from Git, and a folder that was there stays as it is', () => {
  const root = makeProject({ 'a.js': SIGN, 'kept/notes.txt': '' });
  const dataDir = (name) => join(root, name);
  const { snapshot } = record(root, 'a.js', '', { dataDir: dataDir('by-plan'), save: false });
  saveHits(dataDir('by-hits'), 'one', snapshot);
  saveWarning(dataDir('by-warning'), { code: 'bad-data', message: 'Bad.' });
  saveHits(dataDir('kept'), 'one', snapshot);
  for (const name of ['by-plan', 'by-hits', 'by-warning'])
    assert.equal(readFileSync(join(root, name, '.gitignore'), 'utf8'), '*\n');
  assert.deepEqual(readdirSync(dataDir('kept')).sort(), ['hits', 'notes.txt']);
});
