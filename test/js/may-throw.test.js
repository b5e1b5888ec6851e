/** Each rule has a program whose answer is right with the rule, and wrong without it. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MAY_THROW } from '../../dist/js/may-throw.js';
import { cover } from './programs.js';

const compile = {};

/** Only `statement` can stop the run between the two safe statements around it. */
const between = (statement, setup = '', head = 'function') =>
  `(${head} (value) { var x = 1; ${statement}; x = 2; })(${setup})?.catch?.(() => {})`;

const endless = '{ [Symbol.iterator]: () => ({ next: () => ({}), return: boom }) }';

const WITNESSES = {
  variableRead: [between('x = unbound')],
  variableWrite: [between('const fixed = 1; fixed = 2')],
  thisBeforeSuper: ['new (class extends Object { constructor() { var x = this; x = 2; } })()'],
  propertyRead: [between('x = value.p')],
  propertyWrite: [between('value.p = 1')],
  computedKey: [between('x = { [value]: 1 }', 'hostile')],
  binaryOperator: [between('x = value == 1', 'hostile')],
  unaryOperator: [between('x = +value', '1n')],
  updateOperator: [between('value++', 'Symbol()')],
  templateValue: [between('x = `${value}`', 'Symbol()')],
  spread: [between('x = [...value]')],
  objectPattern: [between('var {} = value')],
  arrayPattern: [between('var [] = value')],
  withObject: [between('with (value);')],
  enumeration: [between('for (x in value) x = 3', 'new Proxy({}, { ownKeys: boom })')],
  interrupt: [between('while (value);', 'true'), { timeout: 200 }],
  classHeritage: [between('class Child extends value {}', '1')],
  compiledDeclaration: ['const x = 1; import missing = require("./missing"); void 0; missing', { compile }],
  call: [between('value()')],
  jsxElement: [between('x = <Broken />').replace('(value)', '(Broken)'), { compile }],
  decorator: [between('@value class Decorated {}', 'boom'), { compile }],
  staticInitializer: [between('class Holder { static field = value(); }')],
  iteratorStep: [between('for (x of value);'), { exits: 'calls' }],
  iteratorClose: [between('found: { for (x of value) break found; return; }', endless)],
  acquire: [between('using resource = value', '1'), { compile }],
  dispose: [between('{ using resource = value; x = 3; }', '{ [Symbol.dispose]: boom }'), { compile }],
  await: [between('await value', 'pending', 'async function')],
  implicitAwait: [
    '(async function* (value) { var x; try { return value; } finally { x = 2; } })(pending).next()',
  ],
  yield: ['(function* () { var x; try { yield; } finally { x = 2; } })().next()'],
  generatorStart: ['(function* ({ [log ? 1 : 2]: x }) { x = 2; })({})', { exits: 'explicit' }],
};

function without(rule, run) {
  const hazard = MAY_THROW[rule];
  MAY_THROW[rule] = undefined;
  try {
    return run();
  } finally {
    MAY_THROW[rule] = hazard;
  }
}

for (const rule of Object.keys(MAY_THROW)) {
  test(`removing the rule ${rule} gives a wrong answer`, () => {
    const [source, options] = WITNESSES[rule];
    const truth = cover(source, { ...options, placement: 'every' }).answers;
    assert.deepEqual(cover(source, options).answers, truth);
    assert.notDeepEqual(
      without(rule, () => cover(source, options).answers),
      truth,
    );
  });
}
