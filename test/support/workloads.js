/**
 * CPU-bound work for real libraries, error paths included. `run` takes the library's exports and returns
 * a text that must not depend on how the library was instrumented. `rounds` of it take about a second.
 */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const installed = (path) => fileURLToPath(new URL(`../../node_modules/${path}`, import.meta.url));
const texts = new Map();
const read = (path) => texts.get(path) ?? texts.set(path, readFileSync(installed(path), 'utf8')).get(path);

function failures(attempts) {
  return attempts.map((attempt) => {
    try {
      return `no error: ${attempt()}`;
    } catch (error) {
      return String(error.message ?? error).split('\n')[0];
    }
  });
}

const records = Array.from({ length: 400 }, (_, id) => ({
  id,
  name: `item ${(id * 7919) % 1000}: "${'x'.repeat(id % 9)}"`,
  group: `g${id % 13}`,
  price: ((id * 104729) % 10007) / 100,
  tags: Array.from({ length: id % 5 }, (_, tag) => `t${(id + tag) % 17}`),
  detail: { note: id % 3 ? null : 'first line\nsecond line\n', active: id % 2 === 0 },
}));

function acorn({ parse }) {
  const options = { ecmaVersion: 'latest', locations: true };
  const trees = [
    parse(read('acorn/dist/acorn.js'), options),
    parse(read('marked/lib/marked.umd.js'), options),
  ];
  const bad = [
    'let a; let a',
    'x = {',
    '/(/',
    'class A { #a; #a }',
    '`${',
    'for (const x);',
    '"\\u{110000}"',
  ];
  return [...trees.map(({ end }) => end), ...failures(bad.map((text) => () => parse(text, options)))];
}

function yaml({ dump, load }) {
  const text = dump(records);
  const bad = ['a: 1\na: 2', 'a: [1', '*missing', '!!nothing x', '"\\q"', '\ta: b\n c'];
  return [
    text.length,
    load(text).length,
    ...failures([...bad.map((y) => () => load(y)), () => dump(() => {})]),
  ];
}

function decimal(Decimal) {
  const Wide = Decimal.clone({ precision: 60 });
  let sum = new Wide(0);
  for (let n = 1; n <= 12; n++) {
    const x = new Wide(n).div(7);
    sum = sum.plus(x.sqrt()).plus(x.ln()).minus(x.sin().times(x.exp())).plus(x.pow(2.5).mod(3));
  }
  const bad = [
    () => new Wide('1e'),
    () => sum.toDecimalPlaces(-1),
    () => Wide.set({ rounding: 99 }),
    () => new Wide({}),
  ];
  return [sum.toDecimalPlaces(40), sum.toHex(8), ...failures(bad)];
}

function pako({ deflate, inflate, gzip, ungzip }) {
  const bytes = Buffer.from(read('acorn/dist/acorn.js'));
  const packed = deflate(bytes);
  const damaged = packed.map((byte, at) => (at % 97 === 50 ? ~byte : byte));
  const bad = [() => inflate(damaged), () => inflate(bytes), () => deflate(bytes, { level: 42 })];
  return [packed.length, inflate(packed).length, ungzip(gzip(bytes, { level: 1 })).length, ...failures(bad)];
}

function lodash(_) {
  const copy = _.cloneDeep(records);
  const groups = _.mapValues(_.groupBy(copy, 'group'), (group) => _.sumBy(group, 'price'));
  const names = _(copy)
    .filter({ detail: { active: true } })
    .orderBy(['group', 'price'], ['asc', 'desc'])
    .map('name')
    .map(_.camelCase)
    .value();
  const merged = _.merge({}, ..._.chunk(copy, 50).map((part) => _.keyBy(part, 'name')));
  const boom = () => JSON.parse('{');
  const bad = [
    () => _.debounce(1),
    () => _.map([1], boom),
    () => _.cloneDeepWith(records, boom),
    () => _.flow([1]),
  ];
  const tags = _.uniq(_.flatMap(copy, 'tags'));
  return [
    _.isEqual(copy, records),
    _.size(groups),
    names.at(-1),
    _.size(merged),
    tags.length,
    ...failures(bad),
  ];
}

function marked({ parse }) {
  const pages = ['acorn', 'js-yaml', 'decimal.js', 'pako', 'marked', 'magic-string', 'picomatch'];
  const lengths = pages.map((name) => parse(read(`${name}/README.md`)).length);
  const walkTokens = () => JSON.parse('{');
  return [...lengths, ...failures([() => parse(null), () => parse(1), () => parse('# a', { walkTokens })])];
}

function typescript(ts) {
  const compilerOptions = { target: 'es5', module: 'commonjs' };
  const compile = (text) => ts.transpileModule(text, { compilerOptions, reportDiagnostics: true });
  return [
    compile(read('marked/lib/marked.esm.js')).outputText.length,
    compile('let x: = ;').diagnostics.length,
  ];
}

function workload(name, path, work, rounds) {
  return { name, file: installed(path), run: (library) => work(library).join('\n'), rounds };
}

/** The six smaller libraries. */
export const libraries = [
  workload('acorn', 'acorn/dist/acorn.js', acorn, 12),
  workload('js-yaml', 'js-yaml/dist/js-yaml.js', yaml, 50),
  workload('decimal.js', 'decimal.js/decimal.js', decimal, 30),
  workload('pako', 'pako/dist/pako.js', pako, 20),
  workload('lodash', 'lodash/lodash.js', lodash, 150),
  workload('marked', 'marked/lib/marked.umd.js', marked, 50),
];

export const workloads = [
  ...libraries,
  workload('typescript', 'typescript/lib/typescript.js', typescript, 3),
];
