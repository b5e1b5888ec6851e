/** A process that parses its standard input on a large stack, and prints the result as JSON. */
import { text } from 'node:stream/consumers';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { parseSync } from 'oxc-parser';

const STACK_MB = 64;

/** `JSON.stringify` takes time that grows with the square of the depth. */
const MAX_TREE_DEPTH = 21_000;

function isTooDeep(tree: object): boolean {
  let level = [tree];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_TREE_DEPTH) return true;
    level = level.flatMap(Object.values).filter((value) => typeof value === 'object' && value !== null);
  }
  return false;
}

if (isMainThread) {
  const job = { source: await text(process.stdin), options: JSON.parse(process.argv[2]) };
  new Worker(new URL(import.meta.url), { workerData: job, resourceLimits: { stackSizeMb: STACK_MB } });
} else {
  const { program, comments, errors } = parseSync('', workerData.source, workerData.options);
  if (isTooDeep(program)) throw new RangeError('The tree is too deep');
  const withoutBigInts = (_: string, value: unknown): unknown =>
    typeof value === 'bigint' ? String(value) : value;
  process.stdout.write(JSON.stringify({ program, comments, errors }, withoutBigInts));
}
