/** A process that parses its standard input, and crashes if the real parse might. */
import { text } from 'node:stream/consumers';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { parseSync } from 'oxc-parser';

/** Under the 4 MB of a worker, which is the least that the real parse will have. */
const TRIAL_STACK_MB = 3.5;

if (isMainThread) {
  const job = { source: await text(process.stdin), lang: process.argv[2] };
  new Worker(new URL(import.meta.url), { workerData: job, resourceLimits: { stackSizeMb: TRIAL_STACK_MB } });
} else {
  for (const sourceType of ['module', 'commonjs'] as const) {
    parseSync('', workerData.source, { lang: workerData.lang, sourceType, preserveParens: false });
  }
}
