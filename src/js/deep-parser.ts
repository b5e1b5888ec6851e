/** A process that parses its standard input on a large stack, and prints the result as JSON. */
import { text } from 'node:stream/consumers';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { parseSync } from 'oxc-parser';

const STACK_MB = 64;

if (isMainThread) {
  const job = { source: await text(process.stdin), options: JSON.parse(process.argv[2]) };
  new Worker(new URL(import.meta.url), { workerData: job, resourceLimits: { stackSizeMb: STACK_MB } });
} else {
  const { program, comments, errors } = parseSync('', workerData.source, workerData.options);
  const withoutBigInts = (_: string, value: unknown): unknown =>
    typeof value === 'bigint' ? String(value) : value;
  process.stdout.write(JSON.stringify({ program, comments, errors }, withoutBigInts));
}
