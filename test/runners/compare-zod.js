/**
 * Compares mincov with Istanbul on all of zod's tests, which takes minutes. The system tests run a part.
 * Usage: node test/runners/compare-zod.js vitest|jest
 */
import { differences } from './project.js';
import { compareUnderJest, compareUnderVitest } from './zod.js';

const [istanbul, mincov] =
  process.argv[2] === 'jest' ? compareUnderJest('*') : compareUnderVitest('src/**/*.test.ts');
for (const [name, { summary, items }] of Object.entries({ Istanbul: istanbul, mincov })) {
  console.log(
    `${name}: ${summary}; ${Object.values(items).flat().length} items in ${Object.keys(items).length} files`,
  );
}
const found = differences(istanbul.items, mincov.items);
console.log([`${found.length} differences`, ...found].join('\n'));
process.exitCode = found.length > 0 ? 1 : 0;
