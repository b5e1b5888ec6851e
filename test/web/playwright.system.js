/** `mincov/playwright` under `mincov playwright test`, in Chromium. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { createServer as createViteServer } from 'vite';
import { defaultSettings } from '../../dist/config/settings.js';
import { interceptWithRoutes } from '../../dist/integrations/playwright/interception.js';
import { PlainScripts } from '../../dist/integrations/playwright/plain-scripts.js';
import {
  checkout,
  cli,
  makeProject,
  node,
  runMincov,
  succeeded,
  userEnvironment,
} from '../support/project.js';
import { readReport } from '../support/report.js';
import { executablePath, launchChromium, serve } from './browser.js';
import { missedByFile } from './support.js';

const RUNNER = [node, join(checkout, 'node_modules/@playwright/test/cli.js'), 'test'];

/** Installed as a copy, since Playwright compiles whatever is linked from outside `node_modules`. */
function project(files) {
  const root = makeProject(files, ['@playwright/test']);
  for (const path of ['package.json', 'dist'])
    cpSync(join(checkout, path), join(root, 'node_modules/mincov', path), { recursive: true });
  symlinkSync(join(checkout, 'node_modules'), join(root, 'node_modules/mincov/node_modules'), 'junction');
  return root;
}

async function run(root, command, env = {}) {
  const done = promisify(execFile)(command[0], command.slice(1), { cwd: root, env: userEnvironment(env) });
  return done.catch(({ stdout, stderr }) => assert.fail(stdout + stderr));
}

const runCovered = (root, env) => run(root, [node, cli, '--reporter', 'json', ...RUNNER], env);

function configure(root, baseURL, before = '') {
  const config = { workers: 1, timeout: 120_000, use: { baseURL, launchOptions: { executablePath } } };
  writeFileSync(join(root, 'playwright.config.cjs'), `${before}module.exports = ${JSON.stringify(config)};`);
}

/** The functions that never ran, by file. */
function neverRan(root) {
  const names = ({ fnMap, f }) => Object.keys(f).flatMap((id) => (f[id] ? [] : fnMap[id].name));
  return Object.fromEntries(Object.entries(readReport(root)).map(([path, file]) => [path, names(file)]));
}

test("the example's page and its server, which Playwright kills, are in one report", async () => {
  const root = project({});
  cpSync(join(checkout, 'examples/playwright'), root, { recursive: true });
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const PORT = String(probe.address().port);
  await once(probe.close(), 'close');
  await runCovered(root, { PORT, CHROMIUM: executablePath });
  const missed = missedByFile(root);
  assert.deepEqual(missed, { 'public/greet.js': [5, 6], 'server.js': [9, 10] });
});

/** Each function runs in one realm at one moment, so no other snapshot can stand in for it. */
const STEPS =
  `first clicked leaving hiding crossing frame foreignFrame popup closed closing own shared reloaded last waiting
  worker closer sharedWorker offline never`.split(/\s+/);

const SITE = {
  'site/index.html': '<script src="steps.js"></script><script src="page.js"></script><a href="?">Next</a>',
  'site/steps.js': STEPS.map((step) => `function ${step}() { return 1; }\n`).join(''),
  'site/page.js': `const on = { clicked: 'click', leaving: 'beforeunload', hiding: 'pagehide', crossing: 'pagehide', closing: 'pagehide' };
    for (const step of new URLSearchParams(location.search).keys())
      if (step in on) addEventListener(on[step], window[step]); else window[step]();`,
  'site/worker.js': `'use strict';
    importScripts('steps.js');
    const isStrict = (function () { return !this; })();
    self[name]();
    if (name === 'sharedWorker') onconnect = ({ ports }) => ports[0].postMessage(isStrict);
    else postMessage(isStrict);
    if (name === 'closer') close();`,
  'site/service.js': `importScripts('steps.js'); offline();`,
  'site/module-worker.js': `import { sum } from './sum.js'; postMessage(sum(1, 2));`,
  'site/sum.js': `export function sum(a, b) { return a + b; }\nexport function product(a, b) { return a * b; }`,
};

const WALK = `import { expect, test } from 'mincov/playwright';
import { sum } from '../lib/sum';

const foreign = (url: string) => url.replace('127.0.0.1', 'localhost');

test('navigating', async ({ page, context, baseURL }) => {
  const logged: string[] = [];
  for (const source of [page, context]) source.on('console', (message) => logged.push(message.text()));
  await page.route('**/*', (route) => route.continue());
  await page.goto('/?first&clicked&leaving&hiding');
  await page.getByText('Next').click();
  await page.waitForURL('/?');
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
  await page.goto('/?crossing');
  await page.goto(foreign(baseURL) + '/?reloaded');
  await page.reload();
  await page.goto('about:blank');
  expect([logged, await page.consoleMessages(), sum(1, 2)]).toEqual([[], [], 3]);
});

test('frames, popups and other pages', async ({ page, context, browser, baseURL }) => {
  await page.goto('/?last');
  for (const src of ['/?frame', foreign(baseURL) + '/?foreignFrame']) {
    await page.evaluate((src) => new Promise((resolve) => {
      const frame = Object.assign(document.createElement('iframe'), { src, onload: () => resolve(frame.remove()) });
      document.body.append(frame);
    }), src);
  }
  await page.evaluate(() => new Promise((resolve) => {
    const opened = open('/?popup');
    opened.onload = () => resolve(opened.close());
  }));
  const other = await context.newPage();
  await other.goto('/?closed&closing');
  await other.close();
  const alone = await browser.newPage();
  await alone.goto('/?own');
  await alone.close();
  await (await browser.newPage()).goto('/?shared');
  await page.route('**/hanging', () => {});
  await Promise.all([page.waitForRequest('**/hanging'), page.evaluate('waiting(), void (location.href = "/hanging")')]);
});

test('workers', async ({ page }) => {
  await page.goto('/');
  const answers = await page.evaluate(async () => {
    const hear = (port, end = () => {}) => new Promise((resolve) => (port.onmessage = ({ data }) => (end(), resolve(data))));
    const once = (worker) => hear(worker, () => worker.terminate());
    await navigator.serviceWorker.register('service.js');
    await navigator.serviceWorker.ready;
    return Promise.all([
      once(new Worker('worker.js', { name: 'worker' })),
      once(new Worker('module-worker.js', { type: 'module' })),
      hear(new Worker('worker.js', { name: 'closer' })),
      hear(new SharedWorker('worker.js', { name: 'sharedWorker' }).port),
    ]);
  });
  expect(answers).toEqual([true, 3, true, true]);
});`;

test('plain scripts are covered in every realm, and leaving or closing one loses nothing', async (t) => {
  const root = project({
    ...SITE,
    'package.json': '{}',
    'lib/sum.ts': 'export function sum(a: number, b: number) { return a + b; }\nexport function spare() {}',
    'tests/walk.spec.ts': WALK,
  });
  configure(root, await serve(t, join(root, 'site')));
  const { stderr } = await runCovered(root);
  assert.doesNotMatch(stderr, /\[[a-z-]+\]$/m);
  assert.deepEqual(neverRan(root), {
    'lib/sum.ts': ['spare'],
    'site/module-worker.js': [],
    'site/page.js': [],
    'site/service.js': [],
    'site/steps.js': ['never'],
    'site/sum.js': ['product'],
    'site/worker.js': [],
  });
});

test('without the command, an instrumented site under a strict policy is saved for `mincov report`', async (t) => {
  const root = project({
    ...SITE,
    'package.json': '{"type": "module"}',
    'tests/a.spec.js': `import { test } from 'mincov/playwright';
      test('a', async ({ page }) => {
        await page.goto('/?first&hiding');
        await page.goto('/?last');
      });`,
  });
  succeeded(runMincov(root, ['instrument', 'site', 'dist', '--complete-copy']));
  // mincov may be measuring these very tests.
  const leaveOuterRun = 'delete process.env.MINCOV_SETTINGS;';
  const policy = { 'content-security-policy': "default-src 'none'; script-src 'self'" };
  configure(root, await serve(t, join(root, 'dist'), policy), leaveOuterRun);
  await run(root, RUNNER);
  succeeded(runMincov(root, ['report', '--reporter', 'json']));
  const ran = STEPS.filter((step) => !neverRan(root)['site/steps.js'].includes(step));
  assert.deepEqual(ran, ['first', 'hiding', 'last']);
});

test("a dev server's compiled modules are covered, and a pinned or ambiguous script runs, and is named", async (t) => {
  const pinned = 'window.pinned = true;';
  const integrity = `sha384-${createHash('sha384').update(pinned).digest('base64')}`;
  const root = project({
    'package.json': '{"type": "module"}',
    'index.html': `<script src="/pinned.js" integrity="${integrity}"></script><script src="/twin.js"></script>
      <script type="module" src="/src/main.ts"></script>`,
    'public/pinned.js': pinned,
    'public/twin.js': 'window.twin = true;',
    'copy/twin.js': 'window.twin = true;',
    'src/main.ts': `import { sum } from './index.js';\ninterface Unused {}\nconst total: number = sum(1, 2);\nif (total > 3)\n  throw new Error();\ndocument.title = String(total);`,
    'src/index.js': `import { sum as add } from './sum.js'; export const sum = (a, b) => add(a, b);
      export function spare() { return import('./sum.js').then(() => 0); }
      if (import.meta.hot) import.meta.hot.accept();`,
    'src/sum.js': SITE['site/sum.js'],
    'tests/a.spec.js': `import { expect, test } from 'mincov/playwright';
      test('a', async ({ page }) => {
        await page.goto('/');
        await expect(page).toHaveTitle('3');
        expect(await page.evaluate('[window.pinned, window.twin]')).toEqual([true, true]);
      });`,
  });
  const vite = await createViteServer({
    root,
    logLevel: 'silent',
    server: { host: '127.0.0.1', port: 0, watch: null },
  });
  t.after(() => vite.close());
  configure(root, (await vite.listen()).resolvedUrls.local[0]);
  const { stderr } = await runCovered(root);
  assert.match(stderr, /pinned\.js ran without coverage.*integrity/);
  assert.match(stderr, /twin\.js ran without coverage.*copy\/twin\.js, public\/twin\.js/);
  assert.deepEqual(neverRan(root), {
    'src/index.js': ['spare', '(anonymous_2)'],
    'src/main.ts': [],
    'src/sum.js': ['product'],
  });
  const statementsOf = (path) => {
    const { s, statementMap } = readReport(root)[path];
    return Object.entries(statementMap)
      .map(([id, { start }]) => `${start.line}:${start.column}=${s[id]}`)
      .join(' ');
  };
  assert.equal(statementsOf('src/main.ts'), '3:22=1 4:0=1 5:2=0 6:0=1');
  assert.equal(statementsOf('src/index.js'), '1:58=1 1:68=1 2:32=0 2:69=0 3:6=1 3:27=1');
});

test('routes, which serve in other browsers, bring probes too', async (t) => {
  const root = makeProject(SITE);
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage();
  await interceptWithRoutes(page.context(), new PlainScripts(defaultSettings(root), assert.fail));
  await page.goto(await serve(t, join(root, 'site')));
  const ids = await page.evaluate('__mincov__.map(([id]) => id)');
  assert.deepEqual(
    ids.map((id) => existsSync(join(root, `.mincov/plans/${id}.json`))),
    [true, true],
  );
});
