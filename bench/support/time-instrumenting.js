/** Times instrumenters in this fresh process: `warm` on the six libraries, or one by name on typescript.js. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { libraries, workloads } from '../../test/support/workloads.js';
import { interleave } from './figures.js';
import { instrumenters } from './instrumenters.js';

function time(instrument, sources) {
  const start = performance.now();
  // Encoding makes an engine finish a text that it had only promised to join.
  for (const source of sources)
    assert.match(Buffer.from(instrument(source)).toString('latin1'), /__mincov__|__coverage__/);
  return performance.now() - start;
}

const read = ({ file }) => readFileSync(file, 'utf8');
const [mode, rounds] = process.argv.slice(2);
if (mode === 'warm') {
  const sources = libraries.map(read);
  const loaded = {};
  for (const [name, load] of Object.entries(instrumenters)) {
    loaded[name] = await load();
    for (let spent = 0; spent < 2000;) spent += time(loaded[name], sources);
  }
  const measure = (name) => {
    // So that none pays for another's garbage.
    globalThis.gc();
    return time(loaded[name], sources);
  };
  console.log(JSON.stringify(interleave(Object.keys(loaded), Number(rounds), measure)));
} else {
  const milliseconds = time(await instrumenters[mode](), [read(workloads.at(-1))]);
  console.log(JSON.stringify({ milliseconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
}
