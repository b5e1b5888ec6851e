/** `globalCoverage`, against Istanbul's own object. */
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { build, buildSync } from 'esbuild';
import libCoverage from 'istanbul-lib-coverage';
import { saveHits } from '../../dist/data/store.js';
import mincov from '../../dist/integrations/bundlers/esbuild.js';
import { takeSnapshot } from '../../dist/runtime/index.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { answersOf, reportedAnswers, withIstanbul } from './support.js';

const SOURCE = `function grade(score, strict = false) {
  if (score > 90 && !strict) return 'top';
  switch (score) {
    case 0: throw new Error('none');
    case 1: return 'one';
  }
  return score > 50 ? 'pass' : 'fail';
}
globalThis.grade = grade;
globalThis.unused = () => 1;
`;

function load(...scripts) {
  const realm = {};
  for (const code of scripts) runInNewContext(`try { ${code}\n} catch {}`, realm);
  return realm;
}

const sent = (coverage) => JSON.parse(JSON.stringify(coverage));

function instrumented(root, path, ...flags) {
  succeeded(runMincov(root, ['instrument', '--global-coverage', ...flags, path, 'out.js']));
  return readFileSync(join(root, 'out.js'), 'utf8');
}

test("the object equals Istanbul's, stays current, and is there when the script throws", () => {
  const source = `${SOURCE}grade(0);\ngrade(1);\n`;
  const root = makeProject({ 'a.js': source });
  const [ours, theirs] = [
    load(instrumented(root, 'a.js')),
    load(withIstanbul(source, join(root, 'a.js')).code),
  ];
  const kept = ours.__coverage__;
  for (const call of ['', 'grade(95)', 'grade(60, true)']) {
    for (const realm of [ours, theirs]) runInNewContext(call, realm);
    assert.deepEqual(answersOf(sent(kept), root), answersOf(sent(theirs.__coverage__), root));
  }
  assert.deepEqual(sent(structuredClone(kept)), sent(kept));
});

test('a bundle is offered by its sources, as the report has them', () => {
  const root = makeProject({
    'src/a.ts': SOURCE,
    'src/main.ts': "import './a';\nimport 'x';\ngrade(95 as number);",
    'node_modules/x/index.js': 'globalThis.x = 1;',
  });
  buildSync({
    absWorkingDir: root,
    entryPoints: ['src/main.ts'],
    bundle: true,
    sourcemap: true,
    outfile: 'dist/all.js',
  });
  const realm = load(instrumented(root, 'dist/all.js'));
  saveHits(join(root, '.mincov'), 'run', takeSnapshot(realm));
  const offered = answersOf(sent(realm.__coverage__), root);
  assert.deepEqual(Object.keys(offered), ['src/a.ts', 'src/main.ts']);
  assert.deepEqual(offered, reportedAnswers(root));
});

async function bundled(root, options) {
  const plugins = [mincov({ globalCoverage: true, ...options })];
  const settings = { absWorkingDir: root, entryPoints: ['a.ts'], bundle: true, minify: true, write: false };
  return (await build({ ...settings, plugins })).outputFiles[0].text;
}

test('two forms of one text add up, and an edited text replaces the old', async () => {
  const root = makeProject({ 'package.json': '{}', 'a.ts': SOURCE });
  const realm = load(
    await bundled(root),
    'grade(1)',
    await bundled(root, { placement: 'every' }),
    'grade(95)',
  );
  const map = libCoverage.createCoverageMap();
  map.merge(sent(realm.__coverage__));
  assert.deepEqual(map.fileCoverageFor(join(root, 'a.ts')).getUncoveredLines(), ['4', '7']);
  writeFileSync(join(root, 'a.ts'), 'globalThis.edited = 1;');
  runInNewContext(await bundled(root), realm);
  assert.deepEqual(
    Object.values(sent(realm.__coverage__)).map(({ s }) => s),
    [{ 0: 1 }],
  );
});

test('what a subset leaves out is not offered as uncovered', async () => {
  const root = makeProject({ 'package.json': '{}', 'a.ts': SOURCE });
  const first = load(await bundled(root, { tempDir: 'earlier' }), 'grade(95)');
  saveHits(join(root, 'earlier'), 'run', takeSnapshot(first));
  const second = load(await bundled(root, { onlyUncovered: 'earlier' }));
  const [before, after] = [first, second].map((realm) => answersOf(sent(realm.__coverage__), root)['a.ts']);
  const statements = (answers) => Object.entries(answers).filter(([item]) => item.startsWith('s'));
  assert.deepEqual(
    statements(after),
    statements(before).filter(([, ran]) => !ran),
  );
  assert.ok(statements(after).length > 0);
});
