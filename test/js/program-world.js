/** The helpers that generated programs call. Every effect is logged, and coverage is read in the middle of it. */
import vm from 'node:vm';

/** Runs inside the context, so that its promises settle on the context's own queue. */
function makeWorld(luck, observe) {
  let fuel = 0;
  let state = luck + 1;
  const roll = (sides) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 16) % sides;
  const show = (value) => (Object(value) === value ? typeof value : String(value));
  const risk = (event = 'risk') => {
    observe(event);
    if (roll(8) === 0) throw new Error(event);
  };
  const flip = () => (observe('flip'), [true, true, true, false, false, null, undefined, 1, 0][roll(9)]);
  const rejected = () => {
    const promise = Promise.reject(1);
    promise.catch(() => {});
    return promise;
  };
  const later = () => [Promise.resolve(1), rejected(), new Promise(() => {}), 1][roll(4)];
  const steps = () => ({
    [Symbol.iterator]: () => ({
      next: () => (risk('next'), { done: roll(3) === 0, value: odd() }),
      return: () => (risk('return'), {}),
    }),
  });
  const trapped = () => ({
    get p() {
      return (risk('get'), odd());
    },
    set p(_) {
      risk('set');
    },
    m: () => (risk('m'), odd()),
    valueOf: () => (risk('valueOf'), 1),
    toString: () => (risk('toString'), roll(4) ? 'p' : 'prototype'),
    [Symbol.dispose ?? 'dispose']: () => risk('dispose'),
    ...steps(),
  });
  const proxied = () =>
    new Proxy(trapped(), {
      ownKeys: (target) => (risk('keys'), Reflect.ownKeys(target)),
      getOwnPropertyDescriptor: (target, key) => (
        risk('describe'),
        Reflect.getOwnPropertyDescriptor(target, key)
      ),
    });
  const odd = () =>
    [trapped, trapped, trapped, trapped, proxied, () => [null, undefined, 1n, Symbol(), 2][roll(5)]][
      roll(6)
    ]();
  const settle = (value) =>
    value instanceof Promise &&
    value.then(
      () => observe('kept'),
      () => observe('broken'),
    );

  function call(callee, value) {
    if (fuel-- <= 0) return;
    try {
      const result = callee(value);
      settle(result);
      if (!/Generator/.test(result?.[Symbol.toStringTag])) return observe(`returned ${show(result)}`);
      if (roll(8)) settle(result.next());
      for (let left = roll(6); left > 0; left--)
        settle(result[['next', 'next', 'next', 'return', 'throw'][roll(5)]](odd()));
    } catch (error) {
      observe(`caught ${error?.name}`);
    }
  }

  function repeat(main) {
    for (const value of [odd(), undefined, steps(), odd()]) {
      fuel = 12;
      call(main, value);
    }
  }

  function named(value) {
    observe(`name ${value.name}`);
  }

  function build(Class) {
    call(() => {
      for (const owner of [Class, new Class()]) {
        for (const { value } of Object.values(Object.getOwnPropertyDescriptors(owner))) {
          if (typeof value !== 'function') continue;
          named(value);
          call(value);
        }
      }
      if (typeof Class.prototype.k === 'function') call(Class.prototype.k);
    });
  }

  const shadow = () => ({
    get a() {
      return risk('shadow');
    },
    set a(_) {
      risk('shadow');
    },
  });
  const note = (...values) => risk(`note ${values.map(show)}`);
  const Box = function () {
    risk('box');
  };
  return {
    risk,
    flip,
    odd,
    later,
    steps,
    call,
    repeat,
    named,
    build,
    shadow,
    note,
    Box,
    fuel: () => fuel-- > 0,
  };
}

const HELPERS = 'risk, flip, odd, later, steps, call, repeat, named, build, shadow, note, Box, fuel';

const context = vm.createContext({}, { microtaskMode: 'afterEvaluate' });
const worldInContext = vm.runInContext(`(${makeWorld})`, context);
// A function's text is the one thing that instrumenting must change, and sloppy programs write to globals.
vm.runInContext('Function.prototype.toString = () => "code"', context);
const forgetGlobals = new vm.Script('for (const key of Object.keys(globalThis)) delete globalThis[key]');

/** Returns the log, and `answers(host)` as it stood at each effect and at the end. */
export function runProgram(code, luck, answers = () => []) {
  const host = {};
  const log = [];
  const readings = [];
  const observe = (event) => {
    if (log.push(event) < 100 || event === 'end') readings.push(answers(host));
  };
  context.start = vm.compileFunction(
    `return function () {${code}\n}`,
    ['globalThis', ...HELPERS.split(', ')],
    { parsingContext: context },
  )(host, ...Object.values(worldInContext(luck, observe)));
  vm.runInContext('(0, start)()', context);
  observe('end');
  forgetGlobals.runInContext(context);
  return { log, readings };
}
