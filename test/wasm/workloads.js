/** Real modules from npm, each with its own glue code and some work that includes its error paths. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { installPackages } from '../support/packages.js';

const PACKAGES = [
  'sql.js@1.17.0',
  'quickjs-emscripten@0.32.0',
  'web-tree-sitter@0.27.2',
  'tree-sitter-json@0.24.8',
  '@resvg/resvg-wasm@2.6.2',
  'esbuild-wasm@0.28.2',
];

export const packages = installPackages(PACKAGES);
const require = createRequire(join(packages, 'package.json'));
const inPackages = (path) => join(packages, 'node_modules', path);

export const MODULES = {
  'sql.js': inPackages('sql.js/dist/sql-wasm.wasm'),
  'quickjs-emscripten': inPackages('@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm'),
  'web-tree-sitter': inPackages('web-tree-sitter/web-tree-sitter.wasm'),
  'web-tree-sitter (debug)': inPackages('web-tree-sitter/debug/web-tree-sitter.wasm'),
  'resvg-wasm': inPackages('@resvg/resvg-wasm/index_bg.wasm'),
  'esbuild-wasm': inPackages('esbuild-wasm/esbuild.wasm'),
};

function failure(work) {
  try {
    return work();
  } catch (error) {
    return `failed: ${error.message}`;
  }
}

/** Glue code keeps its instance, so each load needs a new copy of it. */
function requireAfresh(name) {
  delete require.cache[require.resolve(name)];
  return require(name);
}

async function treeSitter(entry, glueOptions) {
  const { Language, Parser, Query } = requireAfresh(entry);
  await Parser.init(glueOptions);
  const json = await Language.load(inPackages('tree-sitter-json/tree-sitter-json.wasm'));
  const parser = new Parser().setLanguage(json);
  return (size) => {
    const records = Array.from({ length: size }, (_, id) => ({
      id,
      tags: ['a', null, id / 7],
      on: id % 2 > 0,
    }));
    const trees = [JSON.stringify(records), '{"a": [1, 2,, }'].map((text) => parser.parse(text));
    const query = new Query(json, '(pair key: (string) @key value: (true))');
    const result = [
      query.matches(trees[0].rootNode).length,
      String(trees[1].rootNode),
      failure(() => new Query(json, '(nope)')),
    ];
    for (const made of [...trees, query]) made.delete();
    return result;
  };
}

/** Each loads its module, or `wasmBinary` in its place, and returns a function that does `size` units of work. */
export const WORKLOADS = {
  async 'sql.js'(glueOptions) {
    const { Database } = await requireAfresh('sql.js')(glueOptions);
    return (size) => {
      const database = new Database();
      database.run(`create table t(id integer primary key, n, s); create index by_s on t(s);
        with recursive c(x) as (select 1 union all select x + 1 from c where x < ${size * 10})
        insert into t select x, x * 7919 % 1000, printf('row %d', x * 104729 % 50021) from c;
        update t set n = n + 1 where id % 3 = 0; delete from t where n % 11 = 0`);
      const result = [
        'select n % 10, count(*), avg(id), max(s) from t group by 1 order by 2, 1',
        "select count(*) from t a join t b on a.s = b.s where a.s like '%1_2%'",
        'select sum(r) from (select rank() over (order by n) r from t)',
        'insert into t(id) values (1), (1)',
        'select from',
      ].map((sql) => failure(() => database.exec(sql)));
      database.close();
      return result;
    };
  },

  async 'quickjs-emscripten'(glueOptions) {
    const { newQuickJSWASMModule, newVariant, RELEASE_SYNC } = require('quickjs-emscripten');
    const quickjs = await newQuickJSWASMModule(
      glueOptions ? newVariant(RELEASE_SYNC, glueOptions) : RELEASE_SYNC,
    );
    return (size) =>
      [
        `const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));
        const words = Array.from({ length: ${size * 10} }, (_, i) => (i * 7919 % 10007).toString(36) + fib(i % 8));
        JSON.stringify(words.sort()).replace(/[a-f]+/g, (hit) => hit.length).length`,
        'try { null.x } finally { 1n << 70n }',
        'let let',
      ].map((code) => failure(() => quickjs.evalCode(code)));
  },

  'web-tree-sitter': (glueOptions) => treeSitter('web-tree-sitter', glueOptions),
  'web-tree-sitter (debug)': (glueOptions) => treeSitter('web-tree-sitter/debug', glueOptions),

  async 'resvg-wasm'(glueOptions) {
    const { initWasm, Resvg } = requireAfresh('@resvg/resvg-wasm');
    await initWasm(glueOptions?.wasmBinary ?? readFileSync(MODULES['resvg-wasm']));
    return (size) => {
      const circles = Array.from(
        { length: size },
        (_, at) => `<circle cx="${at % 97}" cy="${at % 89}" r="9" stroke="red"/>`,
      );
      const picture = `<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99">${circles.join('')}</svg>`;
      return [picture, '<svg'].map((svg) =>
        failure(() => Buffer.from(new Resvg(svg).render().asPng()).toString('base64')),
      );
    };
  },
};
