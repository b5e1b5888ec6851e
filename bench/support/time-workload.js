/** Holds one build of a library, and times a short slice of its workload whenever the parent asks. */
import { createRequire } from 'node:module';
import { takeSnapshot } from '../../dist/runtime/registry.js';
import { allWorkloads } from './all-workloads.js';
import { serve } from './turns.js';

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
  const [hits = ''] = Object.values(takeSnapshot().hits);
  return [...Buffer.from(hits, 'base64'), ...Object.values(istanbul?.s ?? {})].some(Boolean);
}

serve({ time: timeSlice, coverage: hasCoverage });
