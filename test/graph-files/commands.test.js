import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { infer, plan, verify } from '../../dist/graph/index.js';
import { diamond, SHAPES } from '../graph/shapes.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
const DOT = 'digraph pick {\n  test -> {then else} -> "jöin"\n}\n';

const root = makeProject({
  'two.json': JSON.stringify([
    { name: 'f', ...diamond },
    { name: 'f', blocks: 2, edges: [] },
  ]),
  'pick.dot': DOT,
  'all.ll': fixture('terminators.ll'),
  'plans-v1.json': fixture('plans-v1.json'),
  'large.json': JSON.stringify(SHAPES.chain(600)),
  'odd.json': JSON.stringify({ name: '<script>&amp;', edges: [['</text>\u001b[2J', '\\N "]}']] }),
});

function succeed(...args) {
  return succeeded(runMincov(root, args)).stdout;
}

function fail(...args) {
  const { status, stdout, stderr } = runMincov(root, args);
  assert.deepEqual([status, stdout], [1, '']);
  assert.doesNotMatch(stderr, /\n +at /);
  return stderr;
}

function save(name, content) {
  writeFileSync(
    join(root, name),
    typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
  );
  return name;
}

test('the table lists the functions, or the blocks of one', () => {
  assert.equal(
    succeed('plan', 'two.json'),
    `Function  Blocks  Edges  Probes  At
f              4      4       2  1, 2
f#2            2      0       1  0

2 functions: 3 probes for 6 blocks (50%); the minimum
`,
  );
  assert.equal(
    succeed('plan', 'two.json', '--function', 'f#2'),
    'Block  Coverage\n0      probe P1\n1      never runs\n\nf#2: 1 probe for 2 blocks (50%); the minimum\n',
  );
});

test('each function of --json is a graph and a plan for the library', () => {
  const options = { cover: 'edges', probe: 'edges' };
  const { functions, totals } = JSON.parse(
    succeed('plan', 'all.ll', '--json', '--cover', 'edges', '--probe', 'edges'),
  );
  assert.deepEqual(totals, { items: 15, probes: 11 });
  for (const made of functions) {
    assert.ok(verify(made, made.probes, options).valid);
    assert.equal(infer(made, made.probes).length, made.edges.length);
  }
});

test('infer completes the round trip, by number or by name', () => {
  const plans = save('plan.json', succeed('plan', 'pick.dot', '--json'));
  for (const hits of [[2], ['else'], { pick: [2] }]) {
    assert.deepEqual(JSON.parse(succeed('infer', plans, save('hits.json', hits))), {
      functions: [
        {
          name: 'pick',
          covered: [0, 2, 3],
          uncovered: [1],
          coveredNames: ['test', 'else', 'jöin'],
          uncoveredNames: ['then'],
        },
      ],
      totals: { items: 4, covered: 3 },
    });
  }
});

test('infer reads version 1 of the plan file, and a plan from the library', () => {
  const covered = (...files) => JSON.parse(succeed('infer', ...files)).functions.map((each) => each.covered);
  assert.deepEqual(covered('plans-v1.json', save('hits.json', { serve: ['bb 3'] })), [[], [0, 1]]);
  assert.deepEqual(covered(save('plan.json', plan(diamond)), save('hits.json', [1])), [[0, 1, 3]]);
});

test('infer refuses hits and plans that do not fit', () => {
  const refusal = (hits) => fail('infer', 'plans-v1.json', save('hits.json', hits));
  assert.match(
    refusal('{\n"serve": [0]}'),
    /hits.json:2: in serve, hits holds 0, but the plan's probes are \[1,2\]/,
  );
  assert.match(refusal({ serve: ['bb 2'] }), /hits holds "bb 2", but the probes are/);
  assert.match(refusal({ main: [] }), /the plan has no function "main"/);
  assert.match(refusal([1]), /hits must be an object/);
  assert.match(fail('infer', 'two.json', 'hits.json'), /two.json is not a plan/);
  const newer = { ...JSON.parse(fixture('plans-v1.json')), version: 2 };
  assert.match(fail('infer', save('plan.json', newer), 'hits.json'), /Upgrade mincov/);
});

test('a byte-order mark, UTF-16 and CRLF read like clean files', () => {
  const clean = succeed('plan', 'pick.dot');
  const marked = `\uFEFF${DOT.replaceAll('\n', '\r\n')}`;
  const encodings = [
    Buffer.from(marked),
    Buffer.from(marked, 'utf16le'),
    Buffer.from(marked, 'utf16le').swap16(),
  ];
  for (const bytes of encodings) assert.equal(succeed('plan', save('saved.dot', bytes)), clean);
});

test('names in a legacy code page stay apart, with a warning', () => {
  const { stdout, stderr } = runMincov(root, [
    'plan',
    save('old.dot', Buffer.from('digraph { é -> è }', 'latin1')),
  ]);
  assert.match(stdout, /é +probe P1\nè +ran if P1/);
  assert.match(stderr, /read as Latin-1/);
});

test('edges by blocks shows the two sets of runs where it is impossible', () => {
  const stderr = fail('plan', save('skip.dot', 'digraph f { a -> b -> c; a -> c }'), '--cover', 'edges');
  assert.match(stderr, /In f, no block probes can tell whether edge 1 \(a -> c\) ran/);
  assert.match(stderr, /\{a → b → c, a → c\}\n {2}\{a → b → c\}/);
});

test('mistakes get a cause and a remedy', () => {
  assert.match(fail('plan', 'all.ll', '--function', 'funklets'), /Did you mean funclets\?/);
  assert.match(fail('plan', 'absent.dot'), /absent.dot: it does not exist/);
  assert.match(fail('plan', save('x.bc', Buffer.from('4243c0de35140000', 'hex'))), /llvm-dis/);
  assert.match(fail('plan', 'pick.dot', '--svg', 'two.json'), /--svg takes the name of the .svg file/);
  assert.match(fail('plan', 'large.json', '--svg', 'large.svg'), /at most 1,000 blocks and edges/);
  assert.ok(!existsSync(join(root, 'large.svg')));
});

function textsOfPicture(...args) {
  assert.equal(succeed('plan', ...args, '--svg', 'out.svg'), '');
  const svg = readFileSync(join(root, 'out.svg'), 'utf8');
  assert.doesNotMatch(svg, /NaN|undefined|<script/);
  return [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map((match) => match[1]);
}

test('a picture shows the probes and what follows from them', () => {
  const notes = [
    'ran if P1 or P2',
    'test',
    'probe P1',
    'then',
    'probe P2',
    'else',
    'ran if P1 or P2',
    'jöin',
  ];
  assert.deepEqual(textsOfPicture('pick.dot').slice(1), notes);
  const onEdges = textsOfPicture('pick.dot', '--cover', 'edges', '--probe', 'edges');
  assert.deepEqual(onEdges.slice(1, 5), ['probe P1', 'probe P2', 'ran if P1', 'ran if P2']);
});

test('names stay text in pictures and tables', () => {
  const texts = textsOfPicture('odd.json');
  assert.match(texts[0], /^&lt;script&gt;&amp;amp;: /);
  assert.deepEqual([texts[2], texts[4]], ['&lt;/text&gt;\uFFFD[2J', '\\N "]}']);
  assert.ok(!succeed('plan', 'odd.json').includes('\u001b'));
});
