/** Loads one build of a library, does a share of its workload, and prints the result. With no arguments, it only starts. */
import { createRequire } from 'node:module';
import { workloads } from '../../test/support/workloads.js';

const [name, file, share] = process.argv.slice(2);
if (name) {
  const { run, rounds } = workloads.find((workload) => workload.name === name);
  const library = createRequire(import.meta.url)(file);
  let result;
  for (let round = 0; round < rounds * share; round++) result = run(library);
  console.log(JSON.stringify({ result, isCovered: '__mincov__' in globalThis }));
}
