import assert from 'node:assert/strict';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadSubset } from '../../dist/subset/subset.js';
import { read } from '../data/recording.js';
import { makeProject } from '../support/project.js';

test('plans of version 2 and subsets of version 1 are still read', async () => {
  const root = makeProject({ 'unchanged.js': 'idle();\n' });
  cpSync(join(import.meta.dirname, 'fixtures/version-2'), root, { recursive: true });
  const { missed, files, codes } = await read(root, { dataDir: join(root, 'data'), all: true });
  assert.deepEqual([missed, codes], [{ 'sign.js': [4] }, ['partly-measured']]);
  assert.deepEqual([files['sign.js'].s, files['sign.js'].b], [{ 0: 1, 1: 1, 2: 0 }, { 0: [1, 0] }]);
  const [subset] = readdirSync(join(root, 'data/subsets'));
  assert.deepEqual(loadSubset(join(root, 'data/subsets', subset)).files, { 'sign.js': [[3, 4]] });
});
