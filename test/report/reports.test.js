import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';
import libCoverage from 'istanbul-lib-coverage';
import { defaultSettings } from '../../dist/config/settings.js';
import { readCoverage } from '../../dist/report/gather/read-data-folder.js';
import { checkThresholds } from '../../dist/report/thresholds.js';
import { writeReports } from '../../dist/report/output/write-reports.js';
import { read, record, SIGN } from '../data/recording.js';
import { checkout, makeProject } from '../support/project.js';

async function report(root, overrides) {
  const { coverage, settings } = await read(root, overrides);
  await writeReports(coverage, settings);
  return (name) => readFileSync(join(root, 'coverage', name), 'utf8');
}

test('file reports hold the answers, and pages say that there are no counts', async () => {
  const root = makeProject({ 'a.js': SIGN });
  record(root, 'a.js', 'sign(1); sign(1)');
  const reporters = ['lcov', 'json', 'json-summary', 'cobertura', 'clover', 'html-spa', 'text'];
  const open = await report(root, {
    reporters,
    reporterOptions: { text: { file: 'table.txt' } },
    watermarks: { statements: [70, 90] },
  });
  assert.match(open('lcov.info'), /^SF:a\.js\n(.*\n)*DA:2,1\nDA:3,1\nDA:4,0\n/m);
  assert.equal(JSON.parse(open('coverage-summary.json')).total.branches.pct, 50);
  assert.deepEqual(JSON.parse(open('coverage-final.json'))[join(root, 'a.js')].f, { 0: 1 });
  assert.match(open('cobertura-coverage.xml'), /<line number="4" hits="0"/);
  assert.match(open('clover.xml'), /<line num="4" count="0"/);
  assert.match(open('table.txt'), /a\.js +\| +60 \| +50 \| +100 \| +66\.66 \| 4/);
  assert.match(open('lcov-report/index.html'), /status-line low/);
  for (const page of ['index.html', 'a.js.html', 'lcov-report/index.html', 'lcov-report/a.js.html']) {
    assert.match(open(page), /there are no hit counts/, page);
    assert.doesNotMatch(open(page), />1x</, page);
  }
});

test("totals and lines taken straight from a plan equal Istanbul's own sums", async () => {
  const root = makeProject({
    'acorn.js': readFileSync(join(checkout, 'node_modules/acorn/dist/acorn.js')),
    'empty.js': '',
  });
  record(root, 'acorn.js', "acorn.parse('let a = 1', { ecmaVersion: 2020 })");
  const { map } = await readCoverage({ ...defaultSettings(root), all: true });
  assert.equal(map.files().length, 2);
  for (const file of map.files().map((path) => map.fileCoverageFor(path))) {
    const figures = (coverage) => JSON.stringify([coverage.toSummary(), coverage.getLineCoverage()]);
    const quick = figures(file);
    assert.equal(quick, figures(libCoverage.createFileCoverage(structuredClone(file.data))));
    file.resetHits();
    assert.equal(file.toSummary().lines.covered, 0);
  }
});

test('names and sources stay text in pages and XML, and every link leads to its page', async () => {
  const names = ['<i>&"\'/<u>.js', 'a</script>/b.js', 'c#?%20.js', 'gone<u>.js', 'note:a.js', 'é 日本.js'];
  const root = makeProject(
    Object.fromEntries(names.map((name) => [name, `${SIGN}'<u> \u0001u\u0002 $& </pre>';`])),
  );
  for (const name of names) record(root, name, 'sign(1)');
  rmSync(join(root, 'gone<u>.js'));
  const open = await report(root, { reporters: ['lcov', 'html-spa', 'clover', 'cobertura'] });
  const written = readdirSync(join(root, 'coverage'), { recursive: true }).filter((name) =>
    /\.(html|xml)$/.test(name),
  );
  assert.ok(written.length > 2 * names.length);
  for (const name of written) {
    assert.doesNotMatch(open(name), /<[iu]>|a<\/script>|&"'.*\.js"|Error: /, name);
    if (!name.startsWith('lcov-report')) continue;
    for (const [, href] of open(name).matchAll(/href="(?!https:)(.*?)"/g)) {
      const target = new URL(href.replaceAll('&#39;', "'"), pathToFileURL(join(root, 'coverage', name)));
      assert.ok(existsSync(fileURLToPath(target)), `${href} in ${dirname(name)}`);
    }
  }
  assert.match(
    open(written.find((name) => name.endsWith('日本.js.html'))),
    /'&lt;u&gt; ␁u␂ \$&amp; &lt;\/pre&gt;'/,
  );
});

test("a reporter from the project's own packages runs, and its failure is named", async () => {
  const root = makeProject({
    'a.js': SIGN,
    'node_modules/mine/index.js':
      'module.exports = class { execute(context) { throw new Error(context.getTree().getRoot().getChildren().length + " file") } }',
  });
  record(root, 'a.js');
  await assert.rejects(report(root, { reporters: ['mine'] }), {
    code: 'bad-reporter',
    message: 'The reporter mine failed: 1 file',
  });
});

test('thresholds hold for the total or for each file, and never pass on nothing', async () => {
  const root = makeProject({ 'a.js': SIGN, 'b.js': SIGN });
  const misses = async (lines, perFile) => {
    const { coverage, settings } = await read(root, {
      perFile,
      thresholds: { statements: 0, branches: 0, functions: 0, lines },
    });
    return checkThresholds(coverage, settings);
  };
  assert.deepEqual(await misses(1), ['Coverage cannot be checked, because no file was covered']);
  record(root, 'a.js', 'sign(0)');
  record(root, 'b.js', 'sign(1)');
  assert.deepEqual(await misses(83.33), []);
  assert.deepEqual(await misses(84), ['Coverage for lines (83.33%) does not meet global threshold (84%)']);
  assert.deepEqual(await misses(80, true), [
    `Coverage for lines (66.66%) does not meet threshold (80%) for ${root}/b.js`,
  ]);
});
