/** Kinds of program that other coverage tools change or misreport, run through the real command. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeProject } from '../support/project.js';
import { assertCovered, check, cover } from './harness.js';

const PROGRAMS = {
  'names.cjs': `class Form { submit = () => 0; static Field = class {}; }
    const { fallback = function () {} } = {};
    const count = Math.max(), later = () => 0;
    console.log(new Form().submit.name, Form.Field.name, fallback.name, later.name);`,
  'strict.cjs': `#!/usr/bin/env node
    'use strict'
    try { undeclared = 1 } catch (error) { console.log(error.name) }`,
  'semicolons.cjs': `let total = 0
    for (const n of [1, 2]) if (n) total += n
    else total = NaN // never
    ;[total].map(n => console.log(n))`,
  'as-text.cjs': `function clamp(n) { return n < 0 ? 0 : n; }
    clamp(1);
    console.log(require('vm').runInNewContext(clamp + '; clamp(-1)'));`,
  'trace.cjs': `const here = (flag = true) => flag && new Error();

    console.log(/trace\\.cjs:\\d+/.exec(here().stack)[0]);`,
  'throws.cjs': `function total(order) {
      const { price } = order.item;
      return price; // never
    }
    try { total({}); } catch { console.log('caught'); }`,
  'suspends.mjs': `function* pages() {
      yield 'page';
      yield 'more'; // never
    }
    (async () => {
      await { then() {} };
      console.log('resumed'); // never
    })();
    console.log(pages().next().value);`,
  'cycle.mjs': `import './cycle-user.mjs';
    export function hoisted(early) {
      if (early) return 'early';
      return 'late'; // never
    }`,
};

test('each behaves as without mincov, and is reported as marked', () => {
  const files = {
    ...PROGRAMS,
    'cycle-user.mjs': `import { hoisted } from './cycle.mjs'; console.log(hoisted(true));`,
    'main.mjs': `for (const name of ${JSON.stringify(Object.keys(PROGRAMS))}) await import('./' + name);`,
  };
  assert.deepEqual(check(files, ['main.mjs']).stdout.trim().split('\n'), [
    'submit Field fallback later',
    'ReferenceError',
    '3',
    '0',
    'trace.cjs:1',
    'caught',
    'page',
    'early',
  ]);
});

test('a file whose source map is missing is named, and reported as it is', () => {
  const root = makeProject({ 'built.cjs': `console.log('no map');\n//# sourceMappingURL=gone.js.map` });
  const run = cover(root, ['node', 'built.cjs']);
  assert.deepEqual([run.stdout, run.status], ['no map\n', 0]);
  assert.match(run.stderr, /gone\.js\.map .* is missing.*\[bad-source-map\]/);
  assertCovered(root, ['built.cjs']);
});
