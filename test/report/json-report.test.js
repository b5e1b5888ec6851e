import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { readCoverage } from '../../dist/report/gather/read-data-folder.js';
import { runReporters, writeReports } from '../../dist/report/output/write-reports.js';
import { read, record, SIGN } from '../data/recording.js';
import { checkout, makeProject } from '../support/project.js';

const IstanbulJson = createRequire(import.meta.url)('istanbul-reports/lib/json');

async function assertSameAsIstanbul(root, overrides) {
  const { coverage, settings } = await read(root, { reporters: ['json'], ...overrides });
  // `read` has made every file's objects, so only a second reading takes the quick way.
  await writeReports(await readCoverage(settings, () => {}), settings);
  const reference = new IstanbulJson({ file: 'istanbul.json' });
  await runReporters(
    [{ name: 'json', execute: (context) => reference.execute(context) }],
    coverage,
    settings,
  );
  const [own, expected] = ['coverage-final.json', 'istanbul.json'].map((name) =>
    readFileSync(join(root, 'coverage', name), 'utf8'),
  );
  assert.equal(own, expected);
  return own;
}

test("the JSON report equals that of Istanbul's reporter, to the byte", async () => {
  const root = makeProject({
    'lib/acorn.js': readFileSync(join(checkout, 'node_modules/acorn/dist/acorn.js')),
    'empty.js': '',
    'é "quoted".js': 'function 日本(a = 1) { return a ? 1 : 2; }',
    'mapped.js': transformSync(SIGN, { sourcemap: 'inline', sourcefile: 'sign.ts', minify: true }).code,
    'twice.js': SIGN,
  });
  record(root, 'lib/acorn.js', "acorn.parse('let a = 1', { ecmaVersion: 2020 })");
  record(root, 'mapped.js', 'sign(1)');
  record(root, 'twice.js', 'sign(1)');
  record(root, 'twice.js', 'sign(-1)', { placement: 'every' });
  const text = await assertSameAsIstanbul(root, { all: true });
  assert.equal(Object.keys(JSON.parse(text)).length, 5);
  for (const rare of ['"column":null', '{"start":{},"end":{}}', '"name":"日本"'])
    assert.ok(text.includes(rare), rare);
});

test('so does a report of no files', async () => {
  assert.equal(await assertSameAsIstanbul(makeProject()), '{}\n');
});
