/** The flags of a bundle live in the function that wraps it. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import vm from 'node:vm';
import { takeSnapshot } from '../../dist/runtime/registry.js';
import { withIstanbul, withMincov } from './contenders.js';

const STEPS = Array.from({ length: 60 }, (_, step) => `if (next() % ${step + 2}) hit(${step});`).join('\n');
const UMD = `(function (root, factory) {
  if (typeof define === 'function' && define.amd) define(factory);
  else root.library = [factory(), factory()];
})`;

function run(code) {
  const log = [];
  let count = 0;
  const host = vm.createContext({ next: () => count++, hit: (step) => log.push(step) });
  vm.runInContext(code, host);
  return { log, host };
}

/** The program, and how many registrations it makes. The first is the file's. */
const PROGRAMS = {
  'a function that is called on the spot': [`!function () {${STEPS}}(); hit('end')`, 2],
  'an arrow whose result is kept': [`var library = (() => {${STEPS}; return 1\n})();`, 2],
  'a strict function with a receiver': [`(function () {'use strict'\n${STEPS}; hit(this)}).call(1)`, 2],
  'a wrapper with a globalThis of its own': [`(function (globalThis) {${STEPS}})({})`, 2],
  'a UMD factory that runs twice': [`${UMD}(this, function () {${STEPS.repeat(3)}})`, 3],
  'a wrapper that never runs': [`next() && (function () {${STEPS}})()`, 1],
  'a wrapper in a loop': [`for (const _ of [1, 2]) (function () {${STEPS}})()`, 1],
  'a wrapper in a class': [`class A { a = (function () {${STEPS}})() }; new A(); new A()`, 1],
  'a callback': [`[1, 2].forEach(function () {${STEPS}})`, 1],
  'a function that calls itself': [`(function again(n) {${STEPS}; n && again(0)})(1)`, 1],
  'a function that calls its callee': [`(function (n) {${STEPS}; n && arguments.callee(0)})(1)`, 1],
  'a wrapper with a default value': [`(function (n = next()) {'';${STEPS}})()`, 1],
};

for (const [name, [source, registrations]] of Object.entries(PROGRAMS)) {
  test(`${name} behaves as when plain, and has Istanbul's answers`, () => {
    const istanbul = withIstanbul(source);
    for (const sourceType of ['script', 'commonjs']) {
      const mincov = withMincov(source, { sourceType });
      const { log, host } = run(mincov.code);
      assert.deepEqual(log, run(source).log);
      assert.deepEqual(mincov.answers(host), istanbul.answers(run(istanbul.code).host));
      assert.equal(host.__mincov__.length, registrations);
    }
  });
}

test('numbered properties on a prototype are not taken for hits', () => {
  const { host } = run(withMincov(`next() && (function () {${STEPS}})()`).code);
  const before = takeSnapshot(host);
  vm.runInContext('for (let at = 0; at < 200; at++) Object.prototype[at] = 1', host);
  assert.deepEqual(takeSnapshot(host), before);
});

test('a strict wrapper still runs when it is sent elsewhere as text', () => {
  const source = `(function () {'use strict';${STEPS}})()`;
  const { code } = withMincov(source);
  const text = code.slice(code.indexOf('(function () {'), code.lastIndexOf('})()') + 4);
  assert.deepEqual(run(text).log, run(source).log);
});
