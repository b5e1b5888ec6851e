/** The same projects, flags and config files under mincov and under the real nyc and c8. */
import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { SIGN } from '../data/recording.js';
import { installPackages } from '../support/packages.js';
import { cli, makeProject, runNode } from '../support/project.js';

const peers = join(installPackages(['nyc@18', 'c8@12']), 'node_modules');
const TOOLS = { mincov: cli, nyc: join(peers, 'nyc/bin/nyc.js'), c8: join(peers, 'c8/bin/c8.js') };

const APP = {
  'package.json': '{}',
  'src/sign.js': `${SIGN}module.exports = sign;\n`,
  'src/full.js': 'module.exports = 1;\n',
  'src/empty.js': '',
  'src/ünused file.js': 'exports.f = (a = 1) => a || 2;\n',
  'src/generated/table.js': 'module.exports = [];\n',
  'tools/build.js': 'module.exports = 3;\n',
  'test/main.js': `require('../src/full.js'); require('../src/generated/table.js'); require('../tools/build.js');
    console.log(require('../src/sign.js')(Number(process.argv[2])));`,
};

const run = (tool, root, line) => runNode(root, [TOOLS[tool], ...line.split(' ')]);

/** Istanbul JSON with relative paths, and yes or no in place of counts. */
function readJson(root, name = 'coverage/coverage-final.json') {
  // mincov names the methods and assigned functions that nyc leaves anonymous.
  const answered = (map, hits) =>
    Object.keys(map).map((id) => ({
      ...map[id],
      line: undefined,
      name: undefined,
      ran: [hits[id]].flat().map(Boolean),
    }));
  return Object.fromEntries(
    Object.values(JSON.parse(readFileSync(join(root, name), 'utf8'))).map(
      ({ path, statementMap, fnMap, branchMap, s, f, b }) => [
        relative(root, path),
        {
          statements: answered(statementMap, s),
          functions: answered(fnMap, f),
          branches: answered(branchMap, b),
        },
      ],
    ),
  );
}

/** Runs both tools in turn in one folder, and gives what `observe` sees of each. */
function compare(peer, root, line, observe) {
  const [theirs, ours] = [peer, 'mincov'].map((tool) => {
    const seen = observe(run(tool, root, line));
    for (const folder of ['coverage', 'out']) rmSync(join(root, folder), { recursive: true, force: true });
    return seen;
  });
  assert.deepEqual(ours, theirs);
  return ours;
}

const errors = (stderr) =>
  stderr
    .split('\n')
    .filter((line) => line.startsWith('ERROR'))
    .sort();

for (const [files, flags] of [
  [{}, '--all -r text -r text-summary --skip-empty'],
  [{}, '-n src -x **/generated --skip-full --check-coverage --lines 80 --branches=60 --per-file'],
  [
    {
      '.nycrc.yml':
        'all: true\ninclude: [src]\nexclude: [src/generated]\ncheck-coverage: true\nlines: 10\nfunctions: 90\n',
    },
    '-r text',
  ],
  [
    {
      'package.json':
        '{"nyc": {"all": true, "exclude": ["src", "!src/sign.js"], "reporter": ["teamcity", "text"]}}',
    },
    '-e .ts',
  ],
]) {
  test(`output, status and JSON equal nyc's with ${flags} ${Object.keys(files)}`, () => {
    const root = makeProject({ ...APP, ...files });
    const extra = files['package.json'] ? '' : ' -r json';
    const { stdout } = compare(
      'nyc',
      root,
      `${flags}${extra} node test/main.js 1`,
      ({ stdout, stderr, status }) => {
        return { stdout, status, errors: errors(stderr), json: extra && readJson(root) };
      },
    );
    assert.match(stdout, flags.includes('-r text') || !extra ? /sign\.js/ : /^1\n$/);
  });
}

for (const [files, flags] of [
  [{}, '--all --src src -x src/generated -x test -o out'],
  [
    {
      '.c8rc.json':
        '{"all": true, "include": ["src/*.js"], "reports-dir": "out", "temp-directory": "raw", "100": true}',
    },
    '--clean',
  ],
]) {
  test(`files and status equal c8's with ${flags} ${Object.keys(files)}`, () => {
    const root = makeProject({ ...APP, ...files });
    const { names } = compare('c8', root, `${flags} -r json node test/main.js 1`, ({ status }) => {
      return { status, names: Object.keys(readJson(root, 'out/coverage-final.json')).sort() };
    });
    assert.ok(names.includes('src/ünused file.js'));
  });
}

const TYPED = {
  'src/main.ts': "import { Kind, price } from './price';\nconsole.log(price(Kind.Small, { off: 1 }));\n",
  'src/price.ts': `export enum Kind { Small, Large }

export function price(kind: Kind, { off = 0 }: { off?: number } = {}): number {
  if (off < 0) throw new Error('negative');
  return (kind === Kind.Small ? 2 : 5) - (off ?? 0);
}

export const later = async (kinds: Kind[]) => {
  for (const kind of kinds) await price(kind);
};
`,
};

test('compiled and bundled TypeScript is reported as nyc reports it', () => {
  const root = makeProject({ 'package.json': '{}', ...TYPED });
  const options = {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2016,
    sourceMap: true,
    outDir: join(root, 'dist'),
    noLib: true,
    types: [],
  };
  ts.createProgram([join(root, 'src/main.ts')], options).emit();
  buildSync({
    entryPoints: [join(root, 'src/main.ts')],
    outfile: join(root, 'bundle/all.js'),
    bundle: true,
    minify: true,
    sourcemap: 'inline',
  });
  for (const [line, expected] of [
    ['node dist/main.js', ['src/main.ts', 'src/price.ts']],
    ['-x src/main.ts node bundle/all.js', ['src/price.ts']],
  ]) {
    const observe = () => {
      const files = readJson(root);
      // nyc's remapping loses the arm of an implicit `else`, which mincov keeps.
      for (const { locations, ran } of Object.values(files).flatMap(({ branches }) => branches)) {
        if (locations.at(-1).start.line === undefined) [locations, ran].forEach((arms) => arms.pop());
      }
      return files;
    };
    assert.deepEqual(Object.keys(compare('nyc', root, `-r json ${line}`, observe)), expected);
  }
});

test("nyc's raw data from another folder merges with mincov's, and nyc reads the result", () => {
  const [theirs, ours, both] = [makeProject(APP), makeProject(APP), makeProject(APP)];
  run('nyc', theirs, '-s node test/main.js -1');
  run('mincov', ours, '-s node test/main.js 1');
  assert.equal(
    runNode(ours, [cli, 'merge', '.mincov', join(theirs, '.nyc_output'), 'merged/all.json']).status,
    0,
  );
  run('nyc', ours, 'report -t merged -r json');

  for (const sign of [-1, 1]) run('mincov', both, `--no-clean -r json node test/main.js ${sign}`);
  assert.deepEqual(readJson(ours), readJson(both));
});

test("c8's JSON, whose statements are lines, adds its answers and no items", () => {
  const [theirs, ours] = [makeProject(APP), makeProject(APP)];
  run('c8', theirs, '-r json node test/main.js 0');
  run('mincov', ours, '-r json node test/main.js -1');
  const before = readJson(ours)['src/sign.js'];
  cpSync(join(theirs, 'coverage/coverage-final.json'), join(ours, '.mincov/c8.json'));
  run('mincov', ours, 'report -r json');
  const after = readJson(ours)['src/sign.js'];
  assert.deepEqual(
    after.statements.map(({ ran }) => ran[0]),
    [true, true, true, false, true, true],
  );
  assert.deepEqual(after.branches.length, before.branches.length);
});
