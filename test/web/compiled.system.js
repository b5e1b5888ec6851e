/** Files that are instrumented once compiled, and reported through source maps. */
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { saveHits } from '../../dist/data/store.js';
import { takeSnapshot } from '../../dist/runtime/index.js';
import { installPackages } from '../support/packages.js';
import { checkout, makeProject, runNode, succeeded } from '../support/project.js';
import { launchChromium, openPage, serve } from './browser.js';
import { missedByFile, readTree } from './support.js';

const PACKAGES = [
  'vite@8',
  'vue@3',
  '@vitejs/plugin-vue@6',
  'svelte@5',
  '@sveltejs/vite-plugin-svelte@7',
  'ts-loader@9',
  'typescript@5',
  'webpack@5',
];

const script = (state, count) => `
const count = ${state};
function up(): void {
  ${count}++;
}
function down(): void {
  ${count}--;
}
</script>`;

const files = {
  'package.json': '{ "type": "module" }',
  'index.html': '<div id="vue"></div><script type="module" src="/main.js"></script>',
  'main.js': `
    import { mount } from 'svelte';
    import { createApp } from 'vue';
    import InSvelte from './Counter.svelte';
    import InVue from './Counter.vue';
    createApp(InVue).mount('#vue');
    mount(InSvelte, { target: document.body });`,
  'Counter.vue': `<script setup lang="ts">import { ref } from 'vue';${script('ref(0)', 'count.value')}
    <template><button @click="up" @keyup="down">Vue {{ count }}</button></template>
    <style scoped>button { color: green }</style>`,
  'Counter.svelte': `<script lang="ts">${script('$state({ value: 0 })', 'count.value')}
    <button onclick={up} onkeyup={down}>Svelte {count.value}</button>
    <style>button { color: red }</style>`,
  'vite.config.js': `
    import { svelte } from '@sveltejs/vite-plugin-svelte';
    import vue from '@vitejs/plugin-vue';
    import mincov from '${join(checkout, 'dist/integrations/bundlers/vite.js')}';
    export default { plugins: [mincov(), vue(), svelte()] };`,
};

test('components are reported at the lines of their own files', async (t) => {
  const root = makeProject(files);
  symlinkSync(join(installPackages(PACKAGES), 'node_modules'), join(root, 'node_modules'));
  assert.doesNotMatch(succeeded(runNode(root, ['node_modules/vite/bin/vite.js', 'build'])).stderr, /mincov/);
  assert.doesNotMatch(
    JSON.stringify(readTree(join(root, 'dist'))),
    /\.map"|sourceMappingURL/,
    'no map is published',
  );

  const browser = await launchChromium();
  const { page, problems } = await openPage(t, browser);
  t.after(() => browser.close());
  await page.goto(await serve(t, join(root, 'dist')));
  for (const name of ['Vue', 'Svelte']) {
    await page.getByText(`${name} 0`).click();
    await page.getByText(`${name} 1`).waitFor();
  }
  saveHits(join(root, '.mincov'), 'page', await page.evaluate(takeSnapshot));
  assert.deepEqual(problems, []);
  // Svelte compiles the text on line 10 to `count.value ?? ''`, whose second arm never runs.
  assert.deepEqual(missedByFile(root), {
    'Counter.svelte': [6, 7, 10],
    'Counter.vue': [6, 7],
    'main.js': [],
  });
});

test('ts-loader checks the types of the source, and not those of the probes', () => {
  const root = makeProject({
    'package.json': '{}',
    'tsconfig.json':
      '{ "compilerOptions": { "strict": true, "sourceMap": true, "target": "es2022", "lib": ["es5"], "types": [] } }',
    'main.ts': `type Count = number;\n\nfunction idle(count: Count) {\n  return count;\n}\nconst wrong: string = 1;`,
    'build.cjs': `
      const mincov = require('${join(checkout, 'dist/integrations/bundlers/webpack.js')}');
      const rules = [{ test: /\\.ts$/, loader: 'ts-loader' }];
      require('webpack')({ mode: 'none', entry: './main.ts', module: { rules }, plugins: [mincov()] }, (_, stats) => {
        console.log(stats.toString('errors-warnings'));
      });`,
  });
  symlinkSync(join(installPackages(PACKAGES), 'node_modules'), join(root, 'node_modules'));
  assert.deepEqual(succeeded(runNode(root, ['build.cjs'])).stdout.match(/TS\d+|mincov:.*/g), ['TS2322']);
  const realm = {};
  runInNewContext(readFileSync(join(root, 'dist/main.js'), 'utf8'), realm);
  saveHits(join(root, '.mincov'), 'run', takeSnapshot(realm));
  assert.deepEqual(missedByFile(root), { 'main.ts': [3, 4] });
});
