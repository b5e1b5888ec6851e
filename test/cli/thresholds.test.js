import assert from 'node:assert/strict';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkThresholds } from '../../dist/index.js';
import { read, record, SIGN } from '../data/recording.js';
import { makeProject, runMincov, succeeded } from '../support/project.js';

const FILES = { 'package.json': '{}', 'a.js': 'void 1;\n', 'b.js': 'void 2;\n' };

const DAMAGES = {
  'a lost plan': (plan) => rmSync(plan),
  'an empty plan': (plan) => writeFileSync(plan, ''),
  'other JSON in place of a plan': (plan) => writeFileSync(plan, '{"a":1}'),
  'hits that are cut short': (_, hits) => writeFileSync(hits, '{"format":"mincov-hits","ver'),
  'hits that are overwritten': (_, hits) => writeFileSync(hits, '\0\0\0\0'),
};

for (const [name, damage] of Object.entries(DAMAGES)) {
  test(`${name} fails a threshold that the rest meets`, async () => {
    const root = makeProject(FILES);
    const { plan } = record(root, 'a.js');
    const [hits] = readdirSync(join(root, '.mincov/hits'));
    record(root, 'b.js');
    writeFileSync(join(root, '.mincov/notes.json'), '{"a":1}');
    const check = async () => {
      const { coverage, settings } = await read(root);
      return checkThresholds(coverage, settings);
    };
    assert.deepEqual(await check(), []);
    damage(join(root, `.mincov/plans/${plan.id}.json`), join(root, '.mincov/hits', hits));
    assert.match((await check()).join('\n'), /^Coverage cannot be checked on incomplete data: .*\.mincov.*$/);
  });
}

test('a file that cannot be parsed fails the check, and a later one without --all', () => {
  const root = makeProject({ ...FILES, 'b.js': 'void (;\n' });
  for (const args of [['--all', '--100', 'node', 'a.js'], ['check-coverage']]) {
    const { status, stderr } = runMincov(root, args);
    assert.match(stderr, /ERROR: Coverage cannot be checked on incomplete data: b\.js:1/);
    assert.equal(status, 1);
  }
  succeeded(runMincov(root, ['--all', '--100', '--exclude', 'b.js', 'node', 'a.js']));
});

test('a negative threshold is the most that may be uncovered', () => {
  const root = makeProject({ 'package.json': '{"mincov":{"statements":-3}}', 'a.js': SIGN });
  record(root, 'a.js', 'sign(-1)');
  succeeded(runMincov(root, ['check-coverage', '--lines', '-2']));
  const { status, stderr } = runMincov(root, ['check-coverage', '--lines=-1', '--per-file']);
  assert.equal(
    stderr,
    `ERROR: Uncovered count for lines (2) exceeds threshold (1) for ${join(root, 'a.js')}\n`,
  );
  assert.equal(status, 1);
});
