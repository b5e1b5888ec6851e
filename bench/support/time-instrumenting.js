/** Holds one instrumenter, and times it on the six libraries or on typescript.js whenever the parent asks. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { libraries, workloads } from '../../test/support/workloads.js';
import { instrumenters } from './instrumenters.js';
import { serve } from './turns.js';

const WARM_UP_MS = 1500;

const instrument = await instrumenters[process.argv[2]]();

function time(chosen) {
  const sources = chosen.map(({ file }) => readFileSync(file, 'utf8'));
  const start = performance.now();
  // Encoding makes an engine finish a text that it had only promised to join.
  for (const source of sources) {
    const output = Buffer.from(instrument(source));
    assert.ok(output.includes('__mincov__') || output.includes('__coverage__'));
  }
  return performance.now() - start;
}

serve({
  'warm up'() {
    let spent = 0;
    while (spent < WARM_UP_MS) spent += time(libraries);
    return spent;
  },
  libraries: () => time(libraries),
  typescript: () => ({
    milliseconds: time([workloads.at(-1)]),
    megabytes: process.resourceUsage().maxRSS / 1024,
  }),
});
