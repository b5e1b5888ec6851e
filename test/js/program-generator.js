/**
 * Random programs that mix all control flow with everything that can throw. A list of choices drives the
 * grammar, and a missing choice picks the simplest form, so that fast-check can shrink a failure.
 * The programs call the helpers of `program-world.js`.
 */
import fc from 'fast-check';

const supportsUsing = Number(process.versions.node.split('.')[0]) >= 24;

/** Marks a function that is not the first value of its declaration, which Istanbul counts too early. */
export const LATE_FUNCTION = '/*late*/';

class Writer {
  constructor(choices) {
    this.choices = choices;
    this.used = 0;
    this.names = 0;
  }

  pick(options) {
    const choice = options.filter(Boolean);
    const option = choice[(this.choices[this.used++] ?? 0) % choice.length];
    return typeof option === 'function' ? option() : option;
  }

  fresh(prefix) {
    return prefix + this.names++;
  }

  /** Some are always safe, some hold hostile values, and some may be in their dead zone or unbound. */
  name(at) {
    return this.pick([
      'a',
      'b',
      'a',
      'b',
      'fixed',
      'undefined',
      'a',
      'b',
      ...at.names,
      this.pick(['a', 'b', 'a', 'unbound']),
    ]);
  }

  atom(at) {
    const name = () => this.name(at);
    return this.pick([
      name,
      'flip()',
      name,
      'flip()',
      'odd()',
      '1',
      '0',
      'null',
      'true',
      '"s"',
      'risk()',
      'this',
    ]);
  }

  target(at) {
    const name = () => this.name(at).replace('undefined', 'a');
    return this.pick([name, name, () => `${name()}.p`, () => `${name()}[${this.expression(at)}]`]);
  }

  pattern(at, leaf) {
    const element = () =>
      this.pick([
        leaf,
        () => `${leaf()} = ${this.expression(at)}`,
        at.depth > 0 && (() => this.pattern(deeper(at), leaf)),
      ]);
    return this.pick([
      () => `{ p: ${element()} }`,
      () => `[${element()}]`,
      () => `{ p: ${element()}, [${this.expression(at)}]: ${element()} }`,
      () => `[${element()}, , ${element()}]`,
      () => `[${element()}, ...${leaf()}]`,
      () => `{ q: ${element()}, ...${leaf()} }`,
    ]);
  }

  expression(outer) {
    if (outer.depth <= 0) return this.atom(outer);
    const at = deeper(outer);
    const e = () => this.expression(at);
    const atom = () => this.atom(at);
    const logical = () => `(${e()} ${this.pick(['&&', '||', '??'])} ${e()})`;
    const conditional = () => `(${e()} ? ${e()} : ${e()})`;
    return this.pick([
      atom,
      atom,
      atom,
      atom,
      logical,
      logical,
      logical,
      conditional,
      conditional,
      () => `(${this.pick(['!', '!', 'typeof ', 'void ', '- ', '+ ', '~'])}${e()})`,
      () => `(${e()} ${this.pick(['===', '!==', '==', '!=', '+', '<', '*', 'in', 'instanceof'])} ${e()})`,
      () => `(${this.target(at)} ${this.pick(['=', '=', '+=', '||=', '&&=', '??='])} ${e()})`,
      () => this.pick([() => `(${this.target(at)}++)`, () => `(delete a[${e()}])`, () => `(${e()}, ${e()})`]),
      // Istanbul drops needless parentheses, and V8 wrongly refuses `f([1], [a] = b)`.
      () => `(0, ${this.pattern(at, () => this.target(at))} = ${e()})`,
      () =>
        `(${e()})${this.pick(['.p', '?.p', () => `[${e()}]`, () => `?.[${e()}].q`, () => `?.m(${e()})`, () => `.m?.(${e()})`])}`,
      () =>
        this.pick([
          () => `note(${e()}, ${e()})`,
          () => `note(...${e()})`,
          () => `new Box(${e()})`,
          () => `note\`\${${e()}}\``,
        ]),
      () =>
        this.pick([() => `[${e()}, ${e()}]`, () => `[...${e()}, ${e()}]`, () => `\`\${${e()}}\${${e()}}\``]),
      () =>
        `({ ${this.pick(['k', () => `[${e()}]`])}: ${e()}, ${this.pick(['l: 1', () => `...${e()}`, () => `get p() ${this.body(functionScope(at))}`])} })`,
      () => `call(${this.function(at)}, ${e()})`,
      () => `build(${this.class(at, '')})`,
      at.isAsync && (() => `(await ${this.pick([e, 'later()', 'later()'])})`),
      at.isAsync && '(await later())',
      at.isGenerator && (() => `(yield${this.pick([' ', ' ', '* '])}${e()})`),
      at.isGenerator && '(yield)',
    ]);
  }

  parameters(at) {
    const names = [];
    const leaf = () => names[names.push(this.fresh('x')) - 1];
    const scope = { ...functionScope(at), depth: Math.min(at.depth, 1) };
    const text = this.pick([
      leaf,
      leaf,
      () => `${leaf()} = ${this.expression(scope)}`,
      () => this.pattern(scope, leaf),
      () => {
        const [first, second] = [leaf(), leaf()];
        const seeing = { ...scope, names: [...scope.names, first, second] };
        return `${first} = ${this.expression(seeing)}, ${second} = ${this.expression(seeing)}`;
      },
    ]);
    return { text, names };
  }

  function(at, name) {
    const kind = this.pick([
      'function',
      'function*',
      'async function',
      'async function*',
      !name && '=>',
      !name && 'async =>',
    ]);
    const { text, names } = this.parameters(at);
    const inner = {
      ...functionScope(at),
      names: [...at.names, ...names],
      isAsync: kind.includes('async'),
      isGenerator: kind.endsWith('*'),
    };
    if (!kind.endsWith('=>')) return `${kind} ${name ?? ''}(${text}) ${this.body(inner)}`;
    return `${kind.slice(0, -2)}(${text}) => ${this.pick([() => this.expression(inner), () => this.body(inner)])}`;
  }

  class(outer, name) {
    const at = { ...outer, isStrict: true };
    const inner = functionScope(at);
    const heritage = this.pick([
      ' ',
      ' extends Box',
      ' extends Box',
      () => ` extends (${this.expression(at)})`,
    ]);
    const value = () => this.pick([() => this.expression(inner), () => this.function(inner)]);
    const key = () =>
      this.pick(['k', 'k', () => this.fresh('#h'), () => `[${this.expression(at)}]`, '"k l"']);
    const member = () =>
      `${this.pick([' ', 'static '])}${key()}${this.pick([() => ` = ${value()};`, () => `() ${this.body(inner)}`])}`;
    const start =
      heritage === ' '
        ? ''
        : this.pick(['super();', 'if (flip()) super();', () => `${this.statement(inner)}\n;super();`]);
    const staticBlock = () => `static { ${this.statements({ ...inner, mayReturn: false })} }`;
    const constructor = () => `constructor() { ${start} ${this.statements(inner)} }`;
    return `class ${name}${heritage} { ${this.pick([member, staticBlock])} ${this.pick([member, constructor])} }`;
  }

  body(at) {
    return `{\n${this.statements(at)}\n}`;
  }

  /** Every statement sees all of the list's declarations, so the early ones meet dead zones. */
  statements(outer) {
    const forms = Array.from({ length: this.pick([() => 1, () => 2, () => 3, () => 4]) }, () =>
      this.pick(['plain', 'plain', 'plain', this.fresh('v')]),
    );
    const at = { ...outer, names: [...outer.names.slice(-4), ...forms.filter((form) => form !== 'plain')] };
    return forms
      .map((form) => (form === 'plain' ? this.statement(at) : this.declaration(at, form)))
      .join('\n');
  }

  /** Ends a statement, often by leaving it to the next line. */
  end() {
    return this.pick([';', ';', '\n;', '\n']);
  }

  declaration(outer, name) {
    const at = deeper(outer);
    const e = () => this.expression(at);
    const kind = () => this.pick(['let', 'const', 'var']);
    return this.pick([
      () => `${kind()} ${name} = ${e()}${this.end()}`,
      () => `${kind()} ${this.fresh('w')} = ${e()}, ${name} = ${e()}${this.end()}`,
      () => `let ${name};`,
      () =>
        `${kind()} ${this.fresh('w')} = ${e()}, ${name} = ${LATE_FUNCTION}${this.function(at)}; named(${name}); call(${name});`,
      () => `${kind()} [${name} = ${e()}] = ${e()}${this.end()}`,
      () => `${kind()} ${this.pattern(at, () => this.fresh('w'))} = ${e()}, ${name} = 1${this.end()}`,
      () => `call(${name}, ${e()});\n${this.function(at, name)}`,
      () => `${this.class(at, name)}\nbuild(${name});`,
      supportsUsing &&
        !outer.isCase &&
        (() => `${outer.isAsync ? this.pick(['', 'await ']) : ''}using ${name} = odd();`),
    ]);
  }

  jump(at) {
    const e = () => this.expression(deeper(at));
    return (
      this.pick([
        () => `throw ${e()}`,
        at.mayReturn && (() => `return ${e()}`),
        at.mayReturn && 'return',
        at.mayBreak && 'break',
        at.mayContinue && 'continue',
        ...at.labels.map((label) => `break ${label}`),
        ...at.loopLabels.map((label) => `continue ${label}`),
      ]) + ';'
    );
  }

  loop(at, label) {
    const e = () => this.expression(at);
    const item = this.fresh('i');
    const labels = label ? [label] : [];
    const inner = {
      ...at,
      mayBreak: true,
      mayContinue: true,
      labels: [...at.labels, ...labels],
      loopLabels: [...at.loopLabels, ...labels],
    };
    const body = (names = []) => this.statement({ ...inner, names: [...inner.names, ...names] });
    const each = () =>
      this.pick([() => `const ${item}`, () => `var ${item}`, () => `let [${item} = ${e()}]`]);
    return this.pick([
      () => `for (let ${item} = 1; ${item}; ${item} = 0) ${body()}`,
      () => `while (fuel() && ${e()}) ${body()}`,
      () => `do ${body()} while (${this.pick(['0', () => `${e()} && fuel()`])});`,
      () => `for (${this.pick([' ', e])}; fuel(); ${e()}) ${body()}`,
      () => `${this.pick(['for (;;)', 'while (true)'])} { if (!fuel()) break; ${body()} }`,
      () => `for (${each()} of ${this.pick(['steps()', 'steps()', e])}) ${body([item])}`,
      () => `for (${this.target(at)} ${this.pick(['of steps()', 'in odd()'])}) ${body()}`,
      () => `for (${each()} in ${e()}) ${body([item])}`,
      at.isAsync && (() => `for await (${each()} of steps()) ${body([item])}`),
    ]);
  }

  switch(at) {
    const inner = { ...at, mayBreak: true, isCase: true };
    const shared = this.fresh('s');
    const body = () =>
      this.pick([' ', () => this.statements({ ...inner, names: [...inner.names, shared] }), 'break;']);
    const arm = () => `case ${this.expression(at)}: ${body()}\n`;
    const other = () => `default: ${body()}\n`;
    const arms = this.pick([
      () => arm() + arm(),
      () => arm() + other(),
      () => other() + arm(),
      () => arm() + other() + arm(),
    ]);
    return `switch (${this.pick(['flip()', 'a', () => this.expression(at)])}) {\ncase true: let ${shared} = 1;\n${arms}}`;
  }

  try(at) {
    const parameter = () => this.pick([' ', '(error)', () => `(${this.pattern(at, () => this.fresh('w'))})`]);
    const handler = () => `catch ${parameter()} ${this.body(at)}`;
    const finalizer = () => `finally ${this.body(at)}`;
    return `try ${this.body(at)} ${this.pick([handler, finalizer, () => `${handler()} ${finalizer()}`])}`;
  }

  statement(outer) {
    const at = { ...deeper(outer), isCase: false };
    const e = () => this.expression(at);
    const s = () => this.statement(at);
    const simple = () => `${this.pick(['a = ', 'b = ', 'void '])}${e()}${this.end()}`;
    if (outer.depth <= 0)
      return this.pick(['a = 1;', 'b = odd();', 'b = a;', 'risk();', () => this.jump(at)]);
    const label = this.fresh('L');
    return this.pick([
      simple,
      simple,
      simple,
      () => `{ b = flip() ? a : ${this.pick(['() => {}', 'b++'])}\n[${e()}]; }`,
      () => `if (${e()}) ${this.jump(at)}`,
      () => `if (${e()}) ${s()}`,
      () => `{ if (${e()}) ${this.pick([s, () => this.body(at)])}\nnote(a); }`,
      () => `if (${e()}) ${this.body(at)} else ${s()}`,
      () => `if (${e()}) ${simple()} else if (${e()}) ${s()}`,
      () => this.body(at),
      () => this.loop(at),
      () => `${label}: ${this.loop(at, label)}`,
      () => `${label}: ${this.statement({ ...at, labels: [...at.labels, label] })}`,
      () => this.switch(at),
      () => this.try(at),
      () => this.try(at),
      () => this.try(at),
      () => `call(${this.function(at)}, odd());`,
      () => this.pick([';', 'debugger;', () => `var ${this.fresh('w')} = ${e()};`]),
      !at.isStrict && (() => `with (${this.pick(['shadow()', e])}) ${s()}`),
    ]);
  }
}

function deeper(at) {
  return { ...at, depth: at.depth - 1 };
}

function functionScope({ depth, names, isStrict }) {
  return { depth, names, isStrict, labels: [], loopLabels: [], mayReturn: true };
}

function writeProgram(choices) {
  const writer = new Writer(choices);
  const isStrict = writer.pick([() => false, () => true]);
  const main = writer.function({ depth: 4, names: [], isStrict }, 'main');
  const start = `${isStrict ? '"use strict";' : ''}var a = odd(), b = flip(); const fixed = 1;`;
  return `${start}\n${main}\nrepeat(main);`;
}

/** A program, and the seed of the decisions that it will meet. */
export const programs = fc.noBias(
  fc.record({
    source: fc.array(fc.nat(719), { maxLength: 200, size: 'max' }).map(writeProgram),
    luck: fc.nat(),
  }),
);
