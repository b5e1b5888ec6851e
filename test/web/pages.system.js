/** The recipe of docs/production.md, and classic scripts, in Chromium. */
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { build } from 'vite';
import { saveHits } from '../../dist/data/store.js';
import { takeSnapshot } from '../../dist/runtime/index.js';
import { startReceiver } from '../collect/receiver.js';
import { snippet } from '../support/docs.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { eventually, launchChromium, openPage, serve } from './browser.js';
import { missedByFile } from './support.js';

const browser = await launchChromium();
after(() => browser.close());

const STRICT = { 'content-security-policy': "default-src 'none'; script-src 'self'; frame-src 'self'" };
const scripts = (...names) => names.map((name) => `<script src="${name}.js"></script>`).join('');

test('classic scripts share a page, and keep their globals', async (t) => {
  // The two differ only in their path, and run differently.
  const twin = `var loads = (window.loads || 0) + 1;\nif (loads === 1)\n  var first = 'first';\nelse\n  var second = 'second';`;
  const root = makeProject({
    'site/index.html': scripts('a', 'b', 'c', 'umd', 'umd'),
    'site/a.js': twin,
    'site/b.js': twin,
    'site/c.js': `'use strict';\nconst shared = [first, second, this === window];\nfunction helper() { return shared; }`,
    'site/umd.js': `(function (root) {\n  if (root.result)\n    root.result.push('again');\n  else\n    root.result = helper();\n})(this);`,
  });
  succeeded(runMincov(root, ['instrument', 'site', 'dist', '--complete-copy']));
  const { page, problems } = await openPage(t, browser);
  await page.goto(await serve(t, join(root, 'dist'), STRICT));
  assert.deepEqual([await page.evaluate('result'), problems], [['first', 'second', true, 'again'], []]);
  saveHits(join(root, '.mincov'), 'page', await page.evaluate(takeSnapshot));
  assert.deepEqual(missedByFile(root), {
    'site/a.js': [2, 5],
    'site/b.js': [1, 2, 3],
    'site/c.js': [],
    'site/umd.js': [],
  });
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
