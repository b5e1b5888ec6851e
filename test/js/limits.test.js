import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { instrument } from '../../dist/index.js';
import { MAX_SOURCE_LENGTH } from '../../dist/js/limits.js';
import { makeProject, runNode } from '../support/project.js';
import { withMincov } from './contenders.js';
import { cover, execute } from './programs.js';

const times = (count, write, separator = '') =>
  Array.from({ length: count }, (_, n) => write(n)).join(separator);
const nested = (open, middle, close, depth) => open.repeat(depth) + middle + close.repeat(depth);

const LONG = {
  'a 10,000-term sum': `var n = 1; log(${times(10_000, () => 'n', ' + ')})`,
  'a 10,000-term logical chain': `var n = 7777; log(${times(10_000, (n) => `n === ${n}`, ' || ')})`,
  'a 10,000-case switch': `switch (7777) { ${times(10_000, (n) => `case ${n}: log(${n}); break;`)} }`,
  // Each default leads to every later one, which is past the budget for bypassing joins.
  '3,000 defaults in one list': `(function (${times(3000, (n) => `p${n} = ${n}`, ',')}) { log(p2999) })(1, 2)`,
  '400 nested functions': nested('(function () {', 'log(1)', '})()', 400),
  '500 nested blocks and arrays': nested('if (log) {', `log(${nested('[', '1', ']', 250)})`, '}', 250),
};

for (const [name, source] of Object.entries(LONG)) {
  test(`${name} works`, () => {
    const [minimum, every] = ['minimum', 'every'].map((placement) => cover(source, { placement }));
    assert.equal(minimum.log[0], execute(source).log[0]);
    assert.doesNotMatch(minimum.log[0], /threw/);
    assert.deepEqual(minimum.answers, every.answers);
  });
}

test('a 5,000-arm else-if chain works', () => {
  const source = `var n = 4321; ${times(5000, (n) => `if (n === ${n}) console.log(${n});`, ' else ')}`;
  const { code, plan, answers } = withMincov(source);
  const root = makeProject({ 'chain.cjs': `${code}\nconsole.log(JSON.stringify(__mincov__[0][1]()))` });
  // Node's default stack is too small for this program even without probes.
  const [printed, fired] = runNode(root, ['--stack-size=3000', 'chain.cjs']).stdout.split('\n');
  assert.equal(printed, '4321');
  const ran = answers({ __mincov__: [[plan.id, () => JSON.parse(fired)]] }).slice(
    0,
    plan.files[0].statements.length,
  );
  const arms = Array.from({ length: 5000 }, (_, n) => [n <= 4321, n === 4321]);
  assert.deepEqual(ran, [true, ...arms.flat()].map(Number));
});

/** A worker has the smallest stack that Node gives. A crash in the parser would take this process down. */
async function instrumentInWorker(source) {
  const script = `const { workerData, parentPort } = require('node:worker_threads');
    import(workerData.url).then(({ instrument }) => instrument(workerData.source, { path: 'deep.ts' }))
      .then(() => 'instrumented', (error) => error.message).then((outcome) => parentPort.postMessage(outcome));`;
  const url = import.meta.resolve('../../dist/js/instrument.js');
  return (await once(new Worker(script, { eval: true, workerData: { url, source } }), 'message'))[0];
}

const DEEP = {
  sums: (depth) => times(depth / 4, () => 'a', '+'),
  brackets: (depth) => nested('[', '', ']', depth),
  types: (depth) => `let x: ${nested('A<', 'B', '>', depth)}`,
  'type arguments with commas': (depth) => `let x: ${nested('A<B,', 'B', '>', depth)}`,
  arrows: (depth) => `${'x=>'.repeat(depth)}1`,
  keywords: (depth) => `${'new '.repeat(depth)}X`,
  'else-if': (depth) => `${'if(a){}else '.repeat(depth)};`,
  templates: (depth) => nested('`${', '1', '}`', depth),
  elements: (depth) => nested('({a:', '1', '})', depth),
};

for (const [name, write] of Object.entries(DEEP)) {
  test(`${name} nested past the limit are refused by name`, async () => {
    assert.match(await instrumentInWorker(write(200_000)), /^deep\.ts: the code is nested too deeply/);
  });
}

test('a file past the size limit is refused by name', () => {
  assert.throws(() => instrument(' '.repeat(MAX_SOURCE_LENGTH + 1), { path: 'huge.js' }), {
    code: 'too-large',
    message: /^huge\.js: .* 32 MB/,
  });
});
