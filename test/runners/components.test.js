import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { readItems } from './project.js';

test('with no runner to compile them, --all lists the scripts of components', () => {
  const root = makeProject({
    'package.json': '{}',
    'main.js': 'process.exitCode = 0;',
    'A.vue':
      '<template>\n  <p>{{ n }}</p>\n</template>\n<script setup lang="ts">\nconst n: number = 1;\n</script>\n',
    'B.svelte': '<script>\n  export let n = 1;\n</script>\n\n{#if n}<p>{n}</p>{/if}\n',
  });
  const { stderr } = succeeded(runMincov(root, ['--all', '--reporter=json', 'node', 'main.js']));
  assert.doesNotMatch(stderr, /\]$/m);
  assert.deepEqual(readItems(root), {
    'A.vue': ['statement 5:18 missed'],
    'B.svelte': ['statement 2:17 missed'],
    'main.js': ['statement 1:0 ran'],
  });
});
