/** The recipes of docs/browser.md and docs/production.md, and classic scripts, in Chromium. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { build } from 'vite';
import { saveHits, writeAtomically } from '../../dist/data/store.js';
import { takeSnapshot } from '../../dist/runtime/index.js';
import { startReceiver } from '../collect/receiver.js';
import { snippet } from '../support/docs.js';
import { installPackages } from '../support/packages.js';
import { makeProject, runMincov, succeeded, userEnvironment } from '../support/project.js';
import { eventually, executablePath, launchChromium, openPage, serve } from './browser.js';
import { missedByFile } from './support.js';

const browser = await launchChromium();
after(() => browser.close());

const STRICT = { 'content-security-policy': "default-src 'none'; script-src 'self'; frame-src 'self'" };
const scripts = (...names) => names.map((name) => `<script src="${name}.js"></script>`).join('');

/** Each line of `steps.js` runs on one page only, so each page's snapshot is needed. */
function instrumentedSite(steps, files = {}) {
  const root = makeProject(
    {
      'package.json': '{ "type": "module" }',
      'site/index.html': `${scripts('steps')}<a href="?linked">Next</a>`,
      'site/steps.js':
        steps
          .map((step) => `if (location.search === '?${step}') console.info('${step}'); else void 0;\n`)
          .join('') + `if (location.search === '?never') console.info('never');`,
      ...files,
    },
    ['mincov'],
  );
  succeeded(runMincov(root, ['instrument', 'site', 'dist', '--complete-copy']));
  return root;
}

test('classic scripts share a page, and keep their globals', async (t) => {
  // The two differ only in their path, and run differently.
  const twin = `var loads = (window.loads || 0) + 1;\nif (loads === 1)\n  var first = 'first';\nelse\n  var second = 'second';`;
  const root = instrumentedSite([], {
    'site/index.html': scripts('a', 'b', 'c', 'umd', 'umd'),
    'site/a.js': twin,
    'site/b.js': twin,
    'site/c.js': `'use strict';\nconst shared = [first, second, this === window];\nfunction helper() { return shared; }`,
    'site/umd.js': `(function (root) {\n  if (root.result)\n    root.result.push('again');\n  else\n    root.result = helper();\n})(this);`,
  });
  const { page, problems } = await openPage(t, browser);
  await page.goto(await serve(t, join(root, 'dist'), STRICT));
  assert.deepEqual([await page.evaluate('result'), problems], [['first', 'second', true, 'again'], []]);
  saveHits(join(root, '.mincov'), 'page', await page.evaluate(takeSnapshot));
  const { 'site/steps.js': _, ...missed } = missedByFile(root);
  assert.deepEqual(missed, {
    'site/a.js': [2, 5],
    'site/b.js': [1, 2, 3],
    'site/c.js': [],
    'site/umd.js': [],
  });
});

test('the Playwright recipe collects across navigations, frames, closed pages and workers', async (t) => {
  const steps = ['first', 'linked', 'elsewhere', 'frame', 'closed', 'last'];
  const root = instrumentedSite(steps, {
    'site/worker.js': `postMessage('ready');`,
    'tests/coverage.js': snippet('browser.md', 'tests/coverage.js'),
  });
  const origin = await serve(t, join(root, 'dist'), STRICT);
  writeFileSync(
    join(root, 'playwright.config.js'),
    `export default { use: { baseURL: '${origin}', launchOptions: { executablePath: '${executablePath}' } } };`,
  );
  writeFileSync(
    join(root, 'tests/site.spec.js'),
    `import { test } from './coverage.js';
     test('a walk', async ({ page, context }) => {
       await page.goto('/?first');
       await page.getByText('Next').click();
       await page.waitForURL('/?linked');
       await page.goto('${origin.replace('127.0.0.1', 'localhost')}/?elsewhere');
       await page.evaluate(() => new Promise((resolve) => {
         const frame = Object.assign(document.createElement('iframe'), { src: '?frame', onload: () => resolve(frame.remove()) });
         document.body.append(frame);
       }));
       const other = await context.newPage();
       await other.goto('/?closed');
       await other.close();
       await page.goto('/?last');
       await page.evaluate(() => new Promise((resolve) => ((window.worker = new Worker('worker.js')).onmessage = () => resolve())));
     });`,
  );
  const { version } = createRequire(import.meta.url)('playwright-core/package.json');
  const packages = join(installPackages([`@playwright/test@${version}`]), 'node_modules');
  symlinkSync(join(packages, '@playwright'), join(root, 'node_modules/@playwright'));
  await promisify(execFile)(process.execPath, [join(packages, '@playwright/test/cli.js'), 'test'], {
    cwd: root,
    env: userEnvironment(),
  });
  assert.deepEqual(missedByFile(root), { 'site/steps.js': [steps.length + 1], 'site/worker.js': [] });
});

test('the Cypress recipe reads the window of an app in a frame', async (t) => {
  const root = instrumentedSite(['first', 'linked'], {
    'support.js': snippet('browser.md', 'cypress/support/e2e.js'),
  });
  buildSync({ absWorkingDir: root, entryPoints: ['support.js'], bundle: true, outdir: 'dist' });
  writeFileSync(
    join(root, 'dist/runner.html'),
    `<iframe src="/?first"></iframe>
     <script>
       const app = document.querySelector('iframe');
       var Cypress = { on: (_, listener) => (app.onload = () => app.contentWindow.addEventListener('beforeunload', listener)) };
       var cy = { window: () => ({ then: (use) => use(app.contentWindow) }), writeFile: (...args) => (window.written = args) };
       var afterEach = (hook) => (window.endTest = hook);
     </script>
     <script>${readFileSync(join(root, 'dist/support.js'), 'utf8')}</script>`,
  );
  const { page } = await openPage(t, browser);
  await page.goto(`${await serve(t, join(root, 'dist'))}/runner.html`);
  const [, app] = page.frames();
  await app.getByText('Next').click();
  await app.waitForURL(/linked/);
  const [path, text] = await page.evaluate('endTest(), written');
  writeAtomically(join(root, path), text);
  assert.deepEqual(missedByFile(root), { 'site/steps.js': [3] });
});

test('the production recipe: two receivers, a token, and hits from a page that is left', async (t) => {
  const main = `import './coverage.js';
    function onFirst() {}
    function onSecond() {}
    function onLeaving() {}
    function unused() {}
    addEventListener('pagehide', onLeaving);
    ({ '?0': onFirst, '?1': onSecond, '?2': unused })[location.search]();`;
  const root = makeProject(
    {
      'package.json': '{ "type": "module" }',
      'index.html': '<script type="module" src="/src/main.js"></script>',
      'src/main.js': main,
      'src/coverage.js': snippet('production.md', 'src/coverage.js').replace(
        "'https://coverage.example.com/'",
        'location.hash.slice(1)',
      ),
      'vite.config.js': snippet('production.md', 'vite.config.js'),
    },
    ['mincov'],
  );
  await build({ root, logLevel: 'silent' });
  const origin = await serve(t, join(root, 'dist'));
  const [, token, flags] = /MINCOV_TOKEN=(\S+) npx mincov collect (.*)/.exec(
    snippet('production.md', 'receiver'),
  );
  for (const [index, folder] of ['receiver-1', 'receiver-2'].entries()) {
    cpSync(join(root, '.mincov'), join(root, folder), { recursive: true });
    const args = [...flags.replace('https://app.example.com', origin).split(' '), '--temp-dir', folder];
    const { url } = await startReceiver(t, root, args, { MINCOV_TOKEN: token });
    const { page } = await openPage(t, browser);
    await page.goto(`${origin}/?${index}#${url}`);
    await (index === 0 ? page.goto('about:blank') : page.close());
  }
  const commands = snippet('production.md', 'report').match(/(?<=npx mincov ).*/g);
  await eventually(() => {
    const { stdout } = commands.map((command) => succeeded(runMincov(root, command.split(' ')))).at(-1);
    assert.match(stdout, /^Lines.*\n +1 +unused +src\/main\.js:5:14\n\n1 of 4 functions never ran\.\n$/);
  });
});
