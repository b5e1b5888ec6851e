/** Drives examples/vite-app in Chromium. The reference is Istanbul, in the same app after the same clicks. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { build, createServer, preview } from 'vite';
import { startReceiver } from '../collect/receiver.js';
import { snippet } from '../support/docs.js';
import { checkout, makeProject, runMincov, succeeded } from '../support/project.js';
import { eventually, launchChromium, openPage, serve } from './browser.js';
import { answersOf, missedLines, readTree, reportedAnswers, withIstanbul } from './support.js';

const app = readTree(join(checkout, 'examples/vite-app'), (path) =>
  /^(src.+|index\.html|package\.json|vite\.config\.js)$/.test(path),
);
const newApp = (files) => makeProject({ ...app, ...files }, ['mincov', 'vite']);
const loopback = { host: '127.0.0.1', port: 0 };

const browser = await launchChromium();
after(() => browser.close());

async function click(page, url) {
  const response = await page.goto(url);
  const steps = [
    ['22', 'Ordinal', '22nd'],
    ['12', 'Factors', '2 × 2 × 3'],
    // This throws in the middle of a function, whose other statements must not be inferred.
    ['4000', 'Roman', 'Roman numerals end at 3999.'],
  ];
  for (const [input, name, output] of steps) {
    await page.getByLabel('Number').fill(input);
    await page.getByRole('button', { name }).click();
    await page.getByText(output).waitFor();
  }
  return response;
}

/** Istanbul knows nothing of the chunk that never loads, so its empty record is taken at build time. */
async function askIstanbul(t) {
  const root = newApp();
  const coverage = {};
  const istanbul = () => ({
    name: 'istanbul',
    enforce: 'pre',
    transform(code, id) {
      if (!id.startsWith(join(root, 'src')) || !/\.[jt]s$/.test(id)) return;
      const made = withIstanbul(code, id);
      coverage[id] = made.coverage;
      return made.code;
    },
  });
  process.env.VITE_RECEIVER = '/nowhere';
  await build({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [istanbul()],
    worker: { plugins: () => [istanbul()] },
  });
  const { page } = await openPage(t, browser);
  await click(page, await serve(t, join(root, 'dist')));
  for (const realm of [page, ...page.workers()])
    Object.assign(coverage, await realm.evaluate('__coverage__'));
  return answersOf(coverage, root);
}

async function checkHtmlReport(t, root, expected) {
  const { page } = await openPage(t, browser);
  for (const [path, items] of Object.entries(expected)) {
    await page.goto(pathToFileURL(join(root, 'coverage', `${path.replace('src/', '')}.html`)).href);
    const lines = (await page.locator('pre.prettyprint').innerHTML()).split('\n');
    const marked = lines.flatMap((line, index) =>
      /title="(statement|function) not covered"/.test(line) ? [index + 1] : [],
    );
    const withoutArms = Object.entries(items).filter(([item]) => !item.startsWith('arm'));
    assert.deepEqual(marked, missedLines(Object.fromEntries(withoutArms)), path);
  }
}

test('the example app', async (t) => {
  const expected = await askIstanbul(t);

  await t.test('built minified, under a strict policy, reports exactly what the clicks ran', async (t) => {
    const root = newApp();
    process.env.VITE_RECEIVER = (await startReceiver(t, root)).url;
    await build({ root, logLevel: 'silent' });
    const server = await preview({ root, logLevel: 'silent', preview: loopback });
    t.after(() => server.close());
    const { page, problems } = await openPage(t, browser);
    const policy = (await click(page, server.resolvedUrls.local[0])).headers()['content-security-policy'];
    assert.match(policy, /^default-src 'none'; script-src 'self';/);
    assert.doesNotMatch(policy, /unsafe/);
    assert.doesNotMatch(Object.values(readTree(join(root, 'dist'))).join(), /parseCount|mincov-plan/);
    await page.close();

    await eventually(() => assert.deepEqual(reportedAnswers(root), expected));
    assert.deepEqual(problems, []);
    const { stdout } = succeeded(
      runMincov(root, ['report', '--reporter', 'html', '--reporter', 'never-ran']),
    );
    assert.equal(stdout, snippet('production.md', /^Lines +Function/));
    await checkHtmlReport(t, root, expected);
  });

  await t.test("under Vite's dev server, reports the same of the files that loaded", async (t) => {
    const root = newApp();
    process.env.VITE_RECEIVER = (await startReceiver(t, root)).url;
    const fs = { allow: [root, checkout] };
    const server = await createServer({
      root,
      logLevel: 'silent',
      server: { ...loopback, fs, preTransformRequests: false },
    });
    t.after(() => server.close());
    await server.listen();
    const { page, problems } = await openPage(t, browser);
    await click(page, server.resolvedUrls.local[0]);
    await page.goto('about:blank');
    const { 'src/duration.js': _, ...loaded } = expected;
    await eventually(() => assert.deepEqual(reportedAnswers(root), loaded));
    assert.deepEqual(problems, []);
  });
});
