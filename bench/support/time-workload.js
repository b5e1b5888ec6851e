/** Holds one build of a library, and times a short slice of its workload whenever the parent asks. */
import { createRequire } from 'node:module';
import { allWorkloads } from './all-workloads.js';

const SLICES = 20;

const [name, file] = process.argv.slice(2);
const { run, rounds } = allWorkloads.find((workload) => workload.name === name);
const library = createRequire(import.meta.url)(file);

function timeSlice() {
  const start = performance.now();
  let result;
  for (let round = 0; round < rounds / SLICES; round++) result = run(library);
  return { milliseconds: performance.now() - start, result };
}

function hasCoverage() {
  const [istanbul] = Object.values(globalThis.__coverage__ ?? {});
  return (globalThis.__mincov__?.[0][1]() ?? Object.values(istanbul?.s ?? {})).some(Boolean);
}

process.on('message', (request) => process.send(request === 'time' ? timeSlice() : hasCoverage()));
process.send('ready');
