import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadSettings } from '../../dist/config/load-settings.js';
import { makeProject } from '../support/project.js';

async function load(files, overrides = {}, folder = '.') {
  const root = makeProject({ 'package.json': '{}', ...files });
  const warnings = [];
  const warn = ({ message }) => warnings.push(message.replaceAll(`${root}/`, ''));
  return { top: root, warnings, ...(await loadSettings(overrides, { cwd: join(root, folder), warn })) };
}

const CONFIG = { include: ['sÿ/**'], 'check-coverage': true, lines: 75 };
const json = JSON.stringify(CONFIG, null, 2);
const yaml = "include:\n  - 'sÿ/**'\ncheck-coverage: true\nlines: 75\n";
const utf16 = (text) => Buffer.from(text, 'utf16le');

for (const [label, name, content] of [
  ...['nyc', 'c8', 'mincov'].flatMap((tool) => [
    ['a key', 'package.json', JSON.stringify({ [tool]: CONFIG })],
    ['JSON', `.${tool}rc`, json],
    ['JSON', `.${tool}rc.json`, json],
    ['YAML', `.${tool}rc.yml`, yaml],
    ['CommonJS', `${tool}.config.cjs`, `module.exports = ${json}`],
    ['ESM', `${tool}.config.mjs`, `export default ${json}`],
  ]),
  ['a promise', 'nyc.config.js', `module.exports = Promise.resolve(${json})`],
  ['a BOM and CRLF', '.nycrc', `\uFEFF${json.replaceAll('\n', '\r\n')}`],
  ['a BOM', 'package.json', `\uFEFF{"nyc":${json}}`],
  ['a BOM and CRLF', '.nycrc.yaml', `\uFEFF${yaml.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', '.nycrc', utf16(`\uFEFF${json}`)],
  ['UTF-16BE', '.nycrc.yml', utf16(`\uFEFF${yaml}`).swap16()],
  ['UTF-16 with no mark', '.c8rc', utf16(json)],
  ['comments and trailing commas', '.nycrc', `// why\n${json.replace('75', '75, /* for now */')}`],
  ['loose types', '.nycrc', '{"include": "sÿ\\\\**", "checkCoverage": "true", "lines": "75"}'],
]) {
  test(`reads ${label} in ${name}`, async () => {
    const { include, checkCoverage, thresholds, warnings } = await load({ [name]: content });
    assert.deepEqual([include, checkCoverage, thresholds.lines, warnings], [['sÿ/**'], true, 75, []]);
  });
}

test("flags beat mincov's config, which beats nyc's file, its key and what it extends", async () => {
  const { thresholds, reporters, all } = await load(
    {
      'package.json':
        '{"nyc": {"lines": 1, "branches": 1, "functions": 1, "statements": 1}, "mincov": {"branches": 3, "lines": 3}}',
      '.nycrc': '{"extends": "preset", "functions": 2, "branches": 2, "reporter": ["html"]}',
      'node_modules/preset/index.json': '{"functions": 9, "all": true}',
    },
    { lines: 4, reporter: ['json'] },
  );
  assert.deepEqual(
    [thresholds, reporters, all],
    [{ statements: 1, functions: 2, branches: 3, lines: 4 }, ['json'], true],
  );
});

test('a package of a monorepo is its own root, and takes the config above it', async () => {
  const files = {
    '.nycrc': '{"report-dir": "out"}',
    'packages/a/package.json': '{}',
    'packages/a/src/a.js': '',
  };
  const { top, root, reportDir, dataDir } = await load(files, { tempDir: 'here' }, 'packages/a/src');
  assert.deepEqual(
    [root, reportDir, dataDir],
    ['', '/out', '/src/here'].map((path) => `${top}/packages/a${path}`),
  );
});

test('cwd in a config moves the root, and a link to the root is followed', async () => {
  const moved = await load({ 'a/package.json': '{"nyc": {"cwd": ".."}}' }, {}, 'a');
  assert.equal(moved.root, moved.top);
  const link = join(makeProject(), 'link');
  symlinkSync(moved.top, link, 'junction');
  assert.equal((await loadSettings({ cwd: link })).root, moved.top);
});

test('--config replaces the search', async () => {
  const { thresholds } = await load(
    { '.nycrc': '{"lines": 1, "branches": 1}', 'ci/own.json': '{"lines": 2}' },
    { config: 'ci/own.json' },
  );
  assert.deepEqual([thresholds.lines, thresholds.branches], [2, 0]);
});

test("each tool's config keeps that tool's meaning", async () => {
  const [nyc, c8] = [
    await load({ '.nycrc': '{"extension": ["ts"]}' }),
    await load({ '.c8rc': '{"extension": [".ts"]}' }),
  ];
  assert.deepEqual([nyc.extensions, nyc.excludeAfterRemap], [['.js', '.ts'], true]);
  assert.deepEqual([c8.extensions, c8.excludeAfterRemap], [['.ts'], false]);
});

test('--100 asks for everything that is measured', async () => {
  const all = await load({}, { 100: true });
  assert.deepEqual([all.checkCoverage, Object.values(all.thresholds)], [true, [100, 100, 100, 100]]);
  const { thresholds } = await load({}, { 100: true, measure: 'functions' });
  assert.deepEqual(thresholds, { statements: 0, branches: 0, functions: 100, lines: 0 });
});

test("keys of nyc that are unknown or mean nothing are named, and don't stop the run", async () => {
  const { warnings, sourceMap } = await load({
    '.nycrc': '{"exlude": [], "instrument": false, "sourceMap": false, "lines": null}',
    '.c8rc': '{}',
  });
  assert.deepEqual(warnings, [
    "Both nyc (.nycrc) and c8 (.c8rc) are configured; only nyc's settings are used.",
    '.nycrc: unknown key "exlude" is ignored. Did you mean "exclude"?',
    '.nycrc: "instrument" has no meaning here: mincov always instruments files itself, as Node loads them.',
    '.nycrc: "lines" has no value, so it is ignored.',
  ]);
  assert.equal(sourceMap, true);
});

for (const [name, content, message] of [
  ['.mincovrc', '{"reportr": []}', /\.mincovrc: unknown key "reportr"\. Did you mean "reporter"\?/],
  ['.nycrc', '{\n  "all": true\n  "lines": 1\n}', /\.nycrc:3:3: this is not valid JSON: comma expected/],
  ['.nycrc', '[]', /must be an object/],
  ['.nycrc', '{"lines": "high"}', /"lines" takes a number up to 100, not "high"/],
  ['.nycrc', '{"watermarks": {"lines": [90, 50]}}', /"watermarks.lines" takes two rising percentages/],
  ['.nycrc', '{"extends": "absent"}', /cannot find "absent"/],
  ['.nycrc', '{"extends": "./.nycrc"}', /extends itself/],
  ['.nycrc', Buffer.from('{\n"include": "é"}', 'latin1'), /\.nycrc:2:13: this is not UTF-8/],
  ['.nycrc.yml', 'exclude:\n  - !keep.js\n', /\.nycrc\.yml:2:5: .* needs quotes/],
  ['.nycrc.yml', 'exclude:\n  - **/a.js\n', /\.nycrc\.yml.* needs quotes/],
  ['nyc.config.js', '\nthrow new Error("no")', /nyc\.config\.js:2: loading it failed with Error: no/],
  ['package.json', '{"nyc": ', /package\.json:1:9: this is not valid JSON/],
]) {
  test(`refuses ${name} with ${JSON.stringify(String(content))}`, async () => {
    await assert.rejects(load({ [name]: content }), { name: 'MincovError', code: 'bad-config', message });
  });
}
