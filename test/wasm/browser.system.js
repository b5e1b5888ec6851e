import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { saveHits } from '../../dist/index.js';
import { snippet } from '../support/docs.js';
import { checkout, makeProject, runMincov, succeeded } from '../support/project.js';
import { launchChromium, openPage, serve } from '../web/browser.js';
import { EXAMPLE, reported } from './support.js';

test('a page collects from a module that was instrumented beforehand', async (context) => {
  const root = makeProject({
    ...EXAMPLE,
    'index.html': '<script type="importmap">{"imports":{"mincov/runtime":"/runtime/index.js"}}</script>',
  });
  cpSync(join(checkout, 'dist/runtime'), join(root, 'runtime'), { recursive: true });
  writeFileSync(join(root, 'page.js'), `${snippet('wasm.md', 'page.js')}instance.exports.parse(99);`);
  succeeded(runMincov(root, ['instrument', 'roman.wasm', 'out.wasm']));

  const browser = await launchChromium();
  const { page } = await openPage(context, browser);
  context.after(() => browser.close());
  await page.goto(await serve(context, root));
  const snapshot = await page.evaluate(
    'import("/page.js").then(() => import("mincov/runtime")).then((runtime) => runtime.takeSnapshot())',
  );
  saveHits(join(root, '.mincov'), 'page', snapshot);

  succeeded(runMincov(root, ['report', '--reporter', 'json']));
  const { lines } = reported(root)['roman.c'];
  assert.deepEqual(
    Object.keys(lines).filter((line) => lines[line]),
    ['30', '31', '32', '44'],
  );
});
