import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeProject } from '../support/project.js';
import {
  addPlan,
  encodeProbes,
  hitFiles,
  post,
  snapshotOf,
  startReceiver,
  storedProbes,
} from './receiver.js';

const PROBES = 4000;

function setUp() {
  const root = makeProject({ 'package.json': '{}' });
  const id = addPlan(root, 1, PROBES);
  const fire = async ({ url }, probe) =>
    (await post(url, snapshotOf({ [id]: encodeProbes(PROBES, [probe]) }))).status;
  return { root, id, fire };
}

test('what was acknowledged survives SIGKILL under load, and restarts add no storage', async (t) => {
  const { root, id, fire } = setUp();
  const acknowledged = new Set();
  const sizes = new Set();
  let next = 0;
  for (const lifetime of [7, 40, 23]) {
    const receiver = await startReceiver(t, root);
    let answers = 0;
    const sendUntilKilled = async () => {
      for (;;) {
        // Each probe goes out twice, so that some answers are to hits that are held but not yet saved.
        const probe = next++ >> 1;
        if ((await fire(receiver, probe).catch(() => 0)) !== 204) return;
        acknowledged.add(probe);
        if (++answers === lifetime) receiver.stop('SIGKILL');
      }
    };
    await Promise.all(Array.from({ length: 8 }, sendUntilKilled));
    assert.ok(answers >= lifetime);
    const stored = new Set(storedProbes(root, id));
    assert.deepEqual(
      [...acknowledged].filter((probe) => !stored.has(probe)),
      [],
    );
    assert.equal(hitFiles(root).length, 1);
    sizes.add(statSync(hitFiles(root)[0]).size);
  }
  assert.equal(sizes.size, 1);
});

test('two receivers can share a folder', async (t) => {
  const { root, id, fire } = setUp();
  const first = await startReceiver(t, root);
  await fire(first, 1);
  const second = await startReceiver(t, root);
  await Promise.all([fire(first, 2), fire(second, 3)]);
  await Promise.all([fire(first, 4), fire(second, 1)]);
  assert.deepEqual(storedProbes(root, id), [1, 2, 3, 4]);
});

test('removing the hits starts afresh, even while the receiver runs', async (t) => {
  const { root, id, fire } = setUp();
  const receiver = await startReceiver(t, root);
  await fire(receiver, 1);
  await fire(receiver, 2);
  rmSync(join(root, '.mincov/hits'), { recursive: true });
  assert.equal(await fire(receiver, 2), 204);
  assert.deepEqual(storedProbes(root, id), [2]);
});

test('nothing is acknowledged while it cannot be stored', async (t) => {
  const { root, id, fire } = setUp();
  const receiver = await startReceiver(t, root);
  const obstacle = `${hitFiles(root)[0]}.0-0.draft`;
  mkdirSync(obstacle);
  assert.deepEqual([await fire(receiver, 1), await fire(receiver, 1)], [503, 503]);
  rmSync(obstacle, { recursive: true });
  assert.equal(await fire(receiver, 1), 204);
  assert.deepEqual(storedProbes(root, id), [1]);
  assert.match((await receiver.stop()).log, /Cannot write .*collected-.*\[not-stored\]/);
});

test('a damaged file of an earlier receiver is named and kept', async (t) => {
  const { root } = setUp();
  mkdirSync(join(root, '.mincov/hits'));
  writeFileSync(join(root, '.mincov/hits/collected-0123456789abcdef.json'), '{"format":"minc');
  const receiver = await startReceiver(t, root);
  assert.match((await receiver.stop()).log, /collected-\w+\.json is cut short/);
  assert.ok(hitFiles(root).some((file) => readFileSync(file, 'utf8') === '{"format":"minc'));
});
