/** The plugins with `onlyUncovered`, and under a run that measures a change. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { saveHits } from '../../dist/data/store.js';
import mincov from '../../dist/integrations/bundlers/esbuild.js';
import { takeSnapshot } from '../../dist/runtime/index.js';
import { startReceiver } from '../collect/receiver.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { readReport } from '../support/report.js';
import { reportedAnswers } from './support.js';

const FILES = {
  'package.json': '{}',
  'main.js': `import { twice } from './hot.js';
    import { sign } from './sign.js';
    globalThis.use = (n) => sign(twice(n));`,
  'hot.js': 'export const twice = (n) => 2 * n;',
  'sign.js': `export function sign(n) {
      if (n < 0) return -1;
      if (n > 0) return 1;
      return 0;
    }`,
};

async function buildAndRun(root, calls, options) {
  const settings = { absWorkingDir: root, entryPoints: ['main.js'], bundle: true, write: false };
  const [{ text }] = (await build({ ...settings, plugins: [mincov(options)] })).outputFiles;
  const realm = {};
  runInNewContext(`${text};${calls}`, realm);
  return takeSnapshot(realm);
}

test('a second build probes only what never ran, and both rounds together equal full probes', async (t) => {
  const [full, faded] = [makeProject(FILES), makeProject(FILES)];
  saveHits(join(full, '.mincov'), 'all', await buildAndRun(full, 'use(1); use(-1)'));
  saveHits(join(faded, '.mincov'), 'first', await buildAndRun(faded, 'use(1)'));
  renameSync(join(faded, '.mincov'), join(faded, 'earlier'));

  const snapshot = await buildAndRun(faded, 'use(-1)', { onlyUncovered: 'earlier' });
  assert.equal(Object.keys(snapshot.hits).length, 1, 'only sign.js has probes');
  const { url } = await startReceiver(t, faded);
  const idle = readdirSync(join(faded, '.mincov/hits')).filter((name) => name.startsWith('built-'));
  const bodies = idle.map((name) => readFileSync(join(faded, '.mincov/hits', name), 'utf8'));
  assert.equal(bodies.filter((body) => body.includes('""')).length, 2, 'the other plans have no probe');
  for (const body of [JSON.stringify(snapshot), ...bodies])
    assert.equal((await fetch(url, { method: 'POST', body })).status, 204);

  succeeded(runMincov(faded, ['merge', 'earlier']));
  assert.deepEqual(reportedAnswers(faded), reportedAnswers(full));
});

test("a build in a package takes the run's change, root and data folder", () => {
  const inPackage = Object.entries(FILES).map(([path, text]) => [`web/${path}`, text]);
  const root = makeProject(
    {
      ...Object.fromEntries(inPackage),
      'package.json': '{}',
      'change.patch':
        '--- a/web/sign.js\n+++ b/web/sign.js\n@@ -4 +4 @@\n-      return n;\n+      return 0;\n',
      'test/build.mjs': `import { build } from 'esbuild';
        import mincov from 'mincov/esbuild';
        const settings = { absWorkingDir: process.cwd() + '/web', entryPoints: ['main.js'], bundle: true, write: false };
        const [{ text }] = (await build({ ...settings, plugins: [mincov()] })).outputFiles;
        (0, eval)(text);
        use(0);
        console.log('files with probes:', text.match(/\\.push\\(/g).length);`,
    },
    ['mincov', 'esbuild'],
  );
  const run = succeeded(
    runMincov(root, ['--diff', 'change.patch', '--reporter', 'json', 'node', 'test/build.mjs']),
  );
  assert.match(run.stdout, /files with probes: 1\n/);
  const report = Object.entries(readReport(root)).map(([path, { s }]) => [path, Object.values(s)]);
  assert.deepEqual(report, [['web/sign.js', [1]]]);
});
