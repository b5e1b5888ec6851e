/** Small programs with their expected coverage: a line marked `// never` has statements, and none ran. */
import { test } from 'node:test';
import { validate } from './programs.js';

// As tsx does. It adds a statement after each function declaration.
const compile = { keepNames: true };

const PROGRAMS = {
  'a binding read in its dead zone': `
    var x = late;
    x = 2; // never
    let late = 1; // never`,
  'a hoisted function called before a declaration': `
    read();
    const value = 1; // never
    function read() {
      var x = value;
      x = 2; // never
    }`,
  'a case that jumps past a declaration': `
    (function (x) {
      switch (x) {
        case 0:
          let skipped = 1; // never
        case 1:
          x = skipped;
          x = 2; // never
      }
    })(1)`,
  'a default that reads a later parameter': `
    (function (a = b, b) {
      a = 1; // never
    })()`,
  'a name that `with` resolves to a getter': `
    (function (x, scope) {
      with (scope) {
        void x;
        void 0; // never
      }
    })(1, Object.defineProperty({}, 'x', { get: boom }))`,
  "assignment to a function expression's own name": `
    (function own() {
      'use strict';
      own = 1;
      void 0; // never
    })()`,
  'a loop head that reads its own binding': `
    (function (items) {
      for (const items of (items ? [] : [])) {
        void 0; // never
      }
    })([])`,
  'a generator told to return skips catch and runs finally': `
    function* steps(x) {
      try {
        try {
          yield 1;
          x = 1; // never
        } catch {
          x = 2; // never
        }
      } finally {
        x = 3;
      }
      x = 4; // never
    }
    const running = steps();
    running.next();
    running.return();`,
  'finally overrides a return and a throw': `
    function swallow(x) {
      for (;;) {
        try {
          if (x) return 1;
          throw 2;
        } finally {
          break;
        }
      }
      return 3;
    }
    log(swallow(true) + swallow(false));`,
  'closing an iterator throws to the handler around the loop': `
    var x, items = { [Symbol.iterator]: () => ({ next: () => ({}), return: boom }) };
    try {
      for (x of items) {
        try {
          break;
        } catch {
          x = 1; // never
        }
      }
      x = 2; // never
    } catch {
      x = 3;
    }`,
  'an optional chain skips its arguments': `
    var none;
    none?.method(
      () =>
        log('called'), // never
      none ? 1 : 2,
    );
    log('after');`,
  'functions and classes keep their names': `
    const key = Symbol('computed');
    class Holder {
      plain = () => {}
      'with "quotes"' = function () {}
      #hidden = class {};
      [key] = () => {}
      static [key] = class { static seen = this.name }
      __proto__ = () => {}
      1e3 = () => {}
      hidden() { return this.#hidden.name }
    }
    const holder = new Holder();
    for (const own of Reflect.ownKeys(holder)) log(holder[own].name);
    log([holder.hidden(), Holder[key].seen]);
    const first = log(1), second = (function () {}), { third = () => {} } = {};
    let fourth;
    [fourth = async () => {}] = [];
    log([second.name, third.name, fourth.name, (true && (() => {})).name]);`,
  'lines without semicolons stay apart': `
    let n = 1, f
    f = n ? n : () => {}
    (log)('one')
    n = n && n++
    [2].forEach(log)
    if (n) if (!n) log('inner')
    do n--; while (n > 0) log(n)
    const g = x => () => {}
    \`text\``,
  'directives stay first': `
    function strict() { 'use asm?'
      "use strict"
      return this }
    log(strict())`,
  'labels stay on their loops': `
    if (log) a: b: for (const i of [1, 2]) for (;;) if (i > 1) break a; else continue b
    c: { log(1); break c;
      log(2); // never
    }`,
  'a file with its own globalThis': `
    var self = this;
    (function () {
      var globalThis = null;
      log(globalThis);
    })()`,
  'comments and parentheses before a colon or a brace': `
    switch (1) { case ((1) /* : */ ) // :
      : default /* : */ : }
    class Static { static /* { */ { log(1) } }`,
};

const COMPILED_PROGRAMS = {
  "TypeScript's own constructs": `
    declare const ambient: number;
    enum Level { Low = log('low') ? 1 : 0, High = 2 }
    namespace Shapes.Flat { export const sides: number = 4; log(sides) }
    abstract class Base<T> {
      declare tag: string;
      abstract area(): T;
      constructor(protected size = 2) {}
    }
    function pick(x: string): string;
    function pick(x: any) { return x! as string }
    const one = log(1), named = (() => {}) as Function;
    log([named.name, pick('a'), Level.High]);
    log(one ? one ? one : (x) => x : 3);`,
  'JSX, whose key is evaluated out of order': `
    const jsx = () => {};
    const Item = () => {};
    try {
      <Item key={log('key') ? 1 : 2} {...{}} other={boom() ? 1 : 2}>{log('child') && <b />}</Item>;
      log('made'); // never
    } catch {}`,
  'decorators and accessors': `
    const keep = (value) => value;
    @(log('class') ? keep : keep)
    class Decorated {
      @keep method() {
        log('method'); // never
      }
      @keep accessor size = log('size') ?? 1;
    }
    new Decorated();`,
  'a resource that throws when disposed of on the way out': `
    function use(x, resource) {
      for (;;) {
        using held = resource;
        break;
      }
      x = 1; // never
    }
    use(0, { [Symbol.dispose]: boom });`,
  'a resource that is never disposed of': `
    (async function (x, resource) {
      {
        await using held = resource;
        x = 1;
      }
      x = 2; // never
    })(0, { [Symbol.asyncDispose]: () => pending });`,
};

for (const [name, source] of Object.entries(PROGRAMS)) {
  for (const sourceType of ['commonjs', 'script'])
    test(`${name} (${sourceType})`, () => validate(source, { sourceType }));
}
for (const [name, source] of Object.entries(COMPILED_PROGRAMS))
  test(name, () => validate(source, { compile }));
