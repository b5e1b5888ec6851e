/** Times one workload on one build of its library, in this fresh process. Loading is left out. */
import { createRequire } from 'node:module';
import { allWorkloads } from './all-workloads.js';

const [name, file] = process.argv.slice(2);
const { run, rounds } = allWorkloads.find((workload) => workload.name === name);
const library = createRequire(import.meta.url)(file);
const result = run(library);
const start = performance.now();
for (let round = 0; round < rounds; round++) run(library);
const milliseconds = performance.now() - start;

const counters = [
  ...(globalThis.__mincov__?.[0][1]() ?? []),
  ...Object.values(Object.values(globalThis.__coverage__ ?? {})[0]?.s ?? {}),
];
console.log(JSON.stringify({ milliseconds, result, fired: counters.filter(Boolean).length }));
