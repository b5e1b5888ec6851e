import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { installNode } from '../support/packages.js';
import { userEnvironment } from '../support/project.js';
import { env } from './harness.js';

const versions = (process.env.MINCOV_TEST_VERSIONS ?? '20.19 26').split(' ');
const files = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.test.js'));

describe('the end-to-end tests', { concurrency: 2 }, () => {
  for (const version of versions) {
    test(`on Node ${version}`, async () => {
      const options = {
        cwd: import.meta.dirname,
        env: userEnvironment({ ...env, MINCOV_TEST_NODE: installNode(version) }),
      };
      const args = ['--test', '--test-reporter=tap', ...files];
      const { stdout } = await promisify(execFile)(process.execPath, args, options).catch((error) => error);
      assert.match(stdout, /^# pass [1-9]\d*\n# fail 0\n# cancelled 0$/m, stdout);
    });
  }
});
