/**
 * Native code: Lua beside the other tools, threads, and the rewriter's time and memory. Needs clang 22, GCC and
 * valgrind. `node bench/native.js [lua|threads|rewriting…]` runs only those parts.
 */
const PARTS = ['lua', 'threads', 'rewriting'];

for (const part of process.argv.length > 2 ? process.argv.slice(2) : PARTS) {
  if (!PARTS.includes(part)) throw new Error(`There is no part "${part}". Choose from ${PARTS.join(', ')}.`);
  await import(`./native/${part}.js`);
}
