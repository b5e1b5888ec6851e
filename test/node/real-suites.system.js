/** With MINCOV_WHOLE_SUITES=1 this runs all of fastify's tests, which takes minutes. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cli, runNode } from '../support/project.js';
import { listItems, nameItem, readReport } from '../support/report.js';
import { env } from './harness.js';
import { checkOutSuite, peer, QS_COMMAND } from './real-suites.js';

const FASTIFY_SAMPLE = ['decorator', 'internals/reply'];

function fastifyTests(root) {
  if (!process.env.MINCOV_WHOLE_SUITES) return FASTIFY_SAMPLE.map((name) => `test/${name}.test.js`);
  // The tests of the repository's scripts are not about fastify, and name outside hosts.
  return readdirSync(join(root, 'test'), { recursive: true })
    .filter((path) => /\.test\.m?js$/.test(path) && !path.startsWith('scripts'))
    .map((path) => `test/${path}`);
}

/** mincov honours c8's hints, and nyc does not. */
function removeC8Hints(root) {
  for (const path of ['fastify.js', ...readdirSync(join(root, 'lib')).map((name) => `lib/${name}`)]) {
    writeFileSync(
      join(root, path),
      readFileSync(join(root, path), 'utf8').replaceAll('c8 ignore', 'no hint'),
    );
  }
}

function missingFrom(list, others) {
  const known = new Set(list);
  return others.filter((answer) => !known.has(answer));
}

function compareWithNyc(t, root, args, include) {
  const run = (...before) => runNode(root, [...before, ...args], { env, timeout: 3_600_000 });
  const verdicts = ({ stdout }) =>
    stdout
      .match(/^\s*(not )?ok \d+.*/gm)
      .map((line) => line.replace(/ok \d+/, 'ok'))
      .sort();
  const flags = (folder) => [
    '--reporter=json',
    `--report-dir=${folder}`,
    ...include.map((glob) => `--include=${glob}`),
  ];

  const plain = run();
  const covered = run(cli, ...flags('ours'), 'node');
  run(peer('nyc'), ...flags('theirs'), '--cache-dir=.nyc_cache', 'node');
  assert.deepEqual(verdicts(covered), verdicts(plain));
  assert.equal(covered.status, plain.status);

  const [ours, theirs] = ['ours', 'theirs'].map((folder) =>
    Object.entries(readReport(root, folder)).flatMap(([path, data]) =>
      listItems(data).map((item) => `${path} ${nameItem(item)} ${item.ran}`),
    ),
  );
  const failed = verdicts(plain).filter((line) => line.trim().startsWith('not')).length;
  t.diagnostic(
    `${verdicts(plain).length} tests, of which ${failed} fail without coverage; ${theirs.length} answers`,
  );
  assert.deepEqual(
    { ours: missingFrom(theirs, ours), nyc: missingFrom(ours, theirs) },
    { ours: [], nyc: [] },
  );
  assert.ok(theirs.length > 500);
}

test("qs's tests pass as without mincov, and its coverage equals nyc's", (t) => {
  compareWithNyc(t, checkOutSuite('qs'), QS_COMMAND, ['lib/**']);
});

test("fastify's tests pass as without mincov, and its coverage equals nyc's", (t) => {
  const root = checkOutSuite('fastify');
  removeC8Hints(root);
  const args = ['--test', '--test-reporter=tap', ...fastifyTests(root)];
  compareWithNyc(t, root, args, ['lib/**', 'fastify.js']);
});
