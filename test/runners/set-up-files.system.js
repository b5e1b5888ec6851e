import assert from 'node:assert/strict';
import { test } from 'node:test';
import { installPackages } from '../support/packages.js';
import { makeRunnerProject, MINCOV, readItems, run } from './project.js';

const packages = installPackages(['mocha@11', 'ava@6']);

const common = {
  'prepare.js': 'globalThis.isPrepared = true;',
  'src/one.js': 'exports.one = globalThis.isPrepared ? 1 : 0;',
};

const PROJECTS = {
  mocha: {
    'package.json': '{ "mocha": { "require": "./prepare" } }',
    'test/one.js': `it('one', () => require('node:assert').ok(require('../src/one').one));`,
  },
  ava: {
    'package.json': '{ "ava": { "require": ["./prepare.js"] } }',
    'test/one.js': `require('ava')('one', (t) => t.is(require('../src/one').one, 1));`,
  },
};

for (const [runner, files] of Object.entries(PROJECTS)) {
  test(`the set-up files of ${runner} are not source`, () => {
    const root = makeRunnerProject({ files: { ...common, ...files }, packages });
    run(root, [MINCOV, '--all', '--reporter=json', runner]);
    assert.deepEqual(Object.keys(readItems(root)), ['src/one.js']);
  });
}
