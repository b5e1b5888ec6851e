import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { saveHits, savePlan } from '../../dist/data/store.js';
import { instrument } from '../../dist/js/instrument.js';
import { readAhead } from '../../dist/report/gather/read-ahead.js';
import { makeProject } from '../support/project.js';

test('only plans with hits are read ahead, and bad data ends that quietly', (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const wait = () => Array.from({ length: 5 }, () => t.mock.timers.tick(1000));
  const dataDir = makeProject();
  const [ran, idle] = ['a.js', 'b.js'].map((path) => instrument('f();', { path }).plan);
  for (const plan of [ran, idle]) savePlan(dataDir, plan);
  const stop = readAhead(dataDir);
  wait();
  saveHits(dataDir, 'first', { version: 1, hits: { [ran.id]: 'AQ==' } });
  wait();
  writeFileSync(join(dataDir, 'hits/second.json'), '{');
  wait();
  assert.deepEqual([...stop().keys()], [ran.id]);
});
