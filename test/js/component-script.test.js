import assert from 'node:assert/strict';
import { test } from 'node:test';
import { componentScript } from '../../dist/js/component-script.js';

test("a component's scripts keep their places, and all else is blank", () => {
  const text = [
    '<!-- <script>commented()</script> -->',
    '<script setup lang="ts" generic="T extends A<B>">one();',
    '</script>\r',
    '<svelte:head><script>inHead()</script></svelte:head>',
    '<script type="application/ld+json">{"a": 1}</script>',
    '<p>é</p><script>two();</script>',
  ].join('\n');
  const { code, language } = componentScript(text);
  assert.deepEqual([code.split(/\s+/).filter(Boolean), language], [['one();', 'two();'], 'ts']);
  for (const call of ['one', 'two']) assert.equal(code.indexOf(call), text.indexOf(call));
  assert.equal(code.split('\n').length, 6);
});
