import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { makeProject, runMincov, succeeded } from '../support/project.js';
import { commit, lcovLines, listItems, makeRepository, write } from './repository.js';

const PRICE = `function price(total, code) {
  if (total < 0) throw new RangeError('negative');
  let due = total;
  return due;
}
function old() {
  return 'never';
}
module.exports = { price, old };
`;
const EDITED = PRICE.replace(
  '  return due',
  "  if (code === 'HALF') {\n    due /= 2;\n  }\n  due = code ? due : due + 1;\n  return due",
);
const SHOP = {
  'package.json': '{}',
  'src/price.js': PRICE,
  'src/same.js': 'module.exports = function same(n) { return n; };\n',
  'src/idle.js': 'idle();\n',
  'test/run.js': `const { price } = require('../src/price.js');
console.log(String(require('../src/same.js')));
try { price(Number(process.argv[2] ?? 10), process.argv[3]); } catch {}
`,
};

const mincov = (root, line, options) => runMincov(root, line.split(' '), options);
const linesOf = (root) => lcovLines(join(root, 'coverage/lcov.info'));
const itemsOf = (root) => listItems(join(root, 'coverage/coverage-final.json'), root);

function changedShop() {
  const root = makeRepository(SHOP);
  commit(root, { 'src/price.js': EDITED });
  write(root, { 'src/new.js': 'fresh();\n', 'README.md': 'Words\n' });
  return root;
}
const CHANGED_LINES = { 'src/new.js': { 1: 0 }, 'src/price.js': { 4: 1, 5: 0, 7: 1 } };

test('--diff shows what no test ran of a change, and leaves other files untouched', () => {
  const root = changedShop();
  const { stdout } = succeeded(mincov(root, '--diff main -r text -r lcovonly -r json node test/run.js'));
  assert.ok(stdout.startsWith('function same(n) { return n; }\n'));
  assert.equal(
    stdout.slice(stdout.indexOf('Changed')),
    `Changed, and never run:

src/new.js
  1 | fresh();

src/price.js
  4 |   if (code === 'HALF') {  ← a branch was never taken
  5 |     due /= 2;
  7 |   due = code ? due : due + 1;  ← a branch was never taken

`,
  );
  assert.deepEqual(linesOf(root), CHANGED_LINES);

  const ofRun = itemsOf(root);
  const later = succeeded(mincov(root, 'report --all -r json'));
  assert.deepEqual(itemsOf(root), ofRun);
  assert.match(later.stderr, /run with --diff.*\[partly-measured]/);
  succeeded(mincov(root, 'merge .mincov -o merged'));
  succeeded(mincov(root, 'report --all -t merged -r json'));
  assert.deepEqual(itemsOf(root), ofRun);

  succeeded(mincov(root, '-s node test/run.js'));
  succeeded(mincov(root, 'report --diff main -r json'));
  assert.deepEqual(itemsOf(root), ofRun);
});

test('thresholds apply to the change, and one with nothing to measure passes', () => {
  const root = changedShop();
  const missed = mincov(root, '--diff main --check-coverage node test/run.js');
  assert.match(missed.stderr, /ERROR: Coverage for lines \(50%\) does not meet/);
  assert.equal(missed.status, 1);
  succeeded(mincov(root, 'check-coverage --diff main --lines -2'));

  write(root, { 'src/same.js': 'module.exports = (n) => n;\n' });
  const stale = mincov(root, 'check-coverage --diff main --lines 1');
  assert.match(stale.stderr, /ERROR: .*src\/same\.js\) were placed for another --diff/);
  assert.equal(stale.status, 1);

  commit(root);
  write(root, {
    'README.md': 'More\n',
    'src/idle.js': '// A remark\nidle();\n',
    'test/more.js': 'more();\n',
  });
  assert.match(succeeded(mincov(root, '--diff HEAD --100 node test/run.js')).stderr, /no line to measure/);
  write(root, { 'src/idle.js': 'idle(;\n' });
  assert.equal(mincov(root, '--diff HEAD --100 node test/run.js').status, 1);
  assert.match(mincov(root, 'report --diff main -t nothing').stderr, /\[no-coverage]/);
});

test('an unknown ref stops the run before the command starts and before anything is cleaned', () => {
  const root = changedShop();
  succeeded(mincov(root, '-s node test/run.js'));
  const { status, stdout, stderr } = mincov(root, '--diff mian node test/run.js');
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /^mincov: --diff mian names neither .*\[unknown-ref]\n$/);
  succeeded(mincov(root, 'report'));
});

test('both subsets follow source maps', () => {
  const compiled = (source) => {
    const compilerOptions = {
      sourceMap: true,
      inlineSources: true,
      removeComments: true,
      sourceRoot: '../lib',
    };
    const { outputText, sourceMapText } = ts.transpileModule(source, {
      fileName: 'price.ts',
      compilerOptions,
    });
    return { 'lib/price.ts': source, 'src/price.js': outputText, 'src/price.js.map': sourceMapText };
  };
  const head = '// One\n// Two\ntype Code = string;\n';
  const root = makeRepository({ ...SHOP, ...compiled(head + PRICE), '.gitignore': 'src/price.js*' });
  write(root, compiled(head + EDITED));
  succeeded(mincov(root, '--diff main -r lcovonly node test/run.js'));
  assert.deepEqual(linesOf(root), { 'lib/price.ts': { 7: 1, 8: 0, 10: 1 } });
  assertRoundsAddUp(root);
});

function assertRoundsAddUp(root) {
  const probesOf = ({ stderr }) => Number(/(\d+) probes? served/.exec(stderr)[1]);
  const first = succeeded(mincov(root, '--all -t first node test/run.js 10'));
  const second = succeeded(mincov(root, '--all --only-uncovered first -r json node test/run.js 10 HALF'));
  assert.ok(probesOf(second) < probesOf(first));
  assert.doesNotMatch(second.stderr, /\[/);
  const ofRounds = itemsOf(root);
  cpSync(join(root, 'first'), join(root, 'full'), { recursive: true });
  succeeded(mincov(root, '--all -t full --no-clean -r json node test/run.js 10 HALF'));
  assert.deepEqual(ofRounds, itemsOf(root));
}

test('--only-uncovered reports old and new hits as full probes would, and probes an edited file in full', () => {
  const root = makeProject({ ...SHOP, 'src/price.js': EDITED });
  assertRoundsAddUp(root);
  const third = succeeded(mincov(root, '--only-uncovered .mincov -r lcovonly node test/run.js -1'));
  assert.deepEqual(Object.values(linesOf(root)['src/price.js']), [1, 1, 1, 1, 1, 1, 0, 1]);
  assert.doesNotMatch(third.stderr, /\[/);

  write(root, { 'src/price.js': PRICE });
  const edited = succeeded(mincov(root, '--only-uncovered first -r lcovonly node test/run.js -1'));
  assert.deepEqual(linesOf(root)['src/price.js'], { 2: 1, 3: 0, 4: 0, 7: 0, 9: 1 });
  assert.doesNotMatch(edited.stderr, /\[/);

  const { status, stdout, stderr } = mincov(root, '--only-uncovered src node test/run.js');
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /no usable hits in .*src/);
});

test('a build with --only-uncovered shows no unmeasured item or line as uncovered, and merges to the whole', () => {
  const root = makeProject(SHOP);
  succeeded(mincov(root, '-s -t first node test/run.js'));
  succeeded(mincov(root, 'instrument --only-uncovered first --in-place src'));
  assert.match(readFileSync(join(root, 'src/price.js'), 'utf8'), /\n {2}let due = total;\n {2}return due;\n/);
  const { stderr } = succeeded(mincov(root, '-r lcovonly node test/run.js'));
  assert.match(stderr, /Only a part of 2 files \(src\/price\.js, src\/same\.js\) had probes/);
  assert.deepEqual(linesOf(root)['src/price.js'], { 7: 0 });
  write(root, SHOP);
  succeeded(mincov(root, 'merge first'));
  succeeded(mincov(root, 'report -r lcovonly'));
  assert.deepEqual(linesOf(root)['src/price.js'], { 2: 1, 3: 1, 4: 1, 7: 0, 9: 1 });
});

test("Markdown and annotations keep users' text as text, with paths from the repository", () => {
  const root = makeRepository({ 'app/package.json': '{}' });
  write(root, { 'app/a|`b`,%\n::error::.js': 'run("```", "<img>", "##[error]", "\x1b[2J");\nrun();\n' });
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: join(root, 'page.md') };
  const app = join(root, 'app');
  const { stdout } = succeeded(mincov(app, '--diff main -r text -r markdown -r github node -e 0', { env }));
  assert.deepEqual(stdout.match(/^ *::.*/gm), [
    '::warning file=app/a|`b`%2C%25%0A%3A%3Aerror%3A%3A.js,line=1,endLine=2,title=Not covered::Lines 1-2 never ran.',
  ]);
  assert.ok(!stdout.includes('##[') && !stdout.includes('\x1b'));
  const markdown = readFileSync(join(app, 'coverage/coverage.md'), 'utf8');
  assert.ok(markdown.includes('\n| `` a\\|`b`,%␊::error::.js `` | 0/2 (0%) | – | – |\n'));
  assert.ok(
    markdown.endsWith('\n````text\n1 | run("```", "<img>", "##[error]", "␛[2J");\n2 | run();\n````\n'),
  );
  assert.equal(readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8'), `\n${markdown}`);
  assert.ok(!existsSync(join(root, 'coverage')));
});
