import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { snippet } from '../support/docs.js';
import { installPackages } from '../support/packages.js';
import { cli } from '../support/project.js';
import { readReport } from '../support/report.js';
import { differences, makeRunnerProject, MINCOV, missedLines, readItems, run } from './project.js';
import { vitest5 } from './versions.js';
import { itemsOf, vitestConfig } from './vitest.js';
import { compareUnderVitest } from './zod.js';

test("Vitest 5 gives its Istanbul provider's answers: from its module cache, in a VM and under the command", () => {
  const { packages, binary } = vitest5();
  const options = { binary };
  const files = { 'vitest.config.js': snippet('vitest.md', 'vitest.config.js') };
  const root = makeRunnerProject({ fixture: 'vitest', files, packages });
  const istanbul = itemsOf(root, ['--coverage.provider=istanbul'], options);
  assert.deepEqual(missedLines(istanbul['src/price.ts']), [27]);
  assert.deepEqual(itemsOf(root, ['--fsModuleCache'], options), istanbul);
  assert.deepEqual(itemsOf(root, ['--fsModuleCache', '--pool=vmThreads'], options), istanbul);

  run(root, [MINCOV, '--reporter=json', 'vitest', 'run', '--fsModuleCache', '--coverage'], options);
  const { 'src/price.ts': price, 'src/rate.js': rate } = readItems(root, { columns: false });
  assert.deepEqual([price, rate], [istanbul['src/price.ts'], istanbul['src/rate.js']]);
});

test("shards merge into the report of a whole run, which Vitest 4's module cache does not change", () => {
  const config = {
    experimental: { fsModuleCache: true },
    coverage: { thresholds: { lines: 1, autoUpdate: true } },
  };
  const root = makeRunnerProject({ fixture: 'vitest', files: vitestConfig(config) });
  const noUpdate = '--coverage.thresholds.autoUpdate=false';
  const whole = itemsOf(root, [noUpdate]);
  for (const shard of ['1/2', '2/2']) {
    assert.notDeepEqual(itemsOf(root, [`--shard=${shard}`, '--reporter=blob', noUpdate]), whole);
  }
  assert.equal(readdirSync(join(root, '.vitest-reports')).length, 2);
  assert.deepEqual(itemsOf(root, ['--merge-reports']), whole);
  const report = readReport(root);
  assert.deepEqual(new Set(Object.values(report).flatMap(({ s }) => Object.values(s))), new Set([0, 1]));
  assert.match(readFileSync(join(root, 'vitest.config.js'), 'utf8'), /"lines": ?\d\d/);
});

test('Vue and Svelte components in Chromium get the answers of the Istanbul provider', () => {
  const packages = installPackages([
    'vitest@4',
    '@vitest/coverage-istanbul@4',
    '@vitest/browser-playwright@4',
    'playwright@1',
    'vue@3',
    '@vitejs/plugin-vue@6',
    'svelte@5',
    '@sveltejs/vite-plugin-svelte@7',
  ]);
  const root = makeRunnerProject({ fixture: 'browser', packages });
  const istanbul = itemsOf(root, ['--coverage.provider=istanbul']);
  assert.deepEqual(missedLines(istanbul['src/Counter.vue']), [9]);
  assert.deepEqual(missedLines(istanbul['src/Counter.svelte']), [7]);
  assert.deepEqual(itemsOf(root, []), istanbul);

  // This copy of mincov is outside the project, as one from `npx` is.
  run(root, [cli, '--reporter=json', '--all', 'vitest', 'run']);
  assert.deepEqual(missedLines(istanbul['src/Untested.vue']), [2, 4]);
  assert.deepEqual(missedLines(istanbul['src/Untested.svelte']), [2, 5]);
  assert.deepEqual(readItems(root, { columns: false }), istanbul);
});

test("a part of zod's suite passes, with the answers of the Istanbul provider", () => {
  const [istanbul, mincov] = compareUnderVitest('src/v4/mini/tests/{index,object}.test.ts');
  assert.equal(mincov.summary, istanbul.summary);
  assert.ok(Object.values(istanbul.items).flat().length > 5000);
  assert.deepEqual(differences(istanbul.items, mincov.items), []);
});
