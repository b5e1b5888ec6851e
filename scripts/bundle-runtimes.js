/** Bundles what loads inside Bun and Deno. Node's preload must have been bundled already. */
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const NODE_PRELOAD = 'dist/covered/node/mincov-preload.cjs';

export function bundleRuntimes(common) {
  buildSync({ ...common, entryPoints: { 'covered/bun/mincov-bun': 'dist/covered/bun/preload.js' } });
  copyFileSync('src/covered/bun/signals.c', 'dist/covered/bun/signals.c');

  // Deno loads Node's preload, and may read no other file. A string costs Node less to pass than code.
  const [deno] = buildSync({
    ...common,
    entryPoints: ['dist/covered/deno/preload.js'],
    minify: true,
    write: false,
  }).outputFiles;
  const takeOver = `if (typeof Deno === 'object') {
  const [bundle, loaded] = [${JSON.stringify(deno.text)}, {}];
  new Function('module', 'require', bundle)(loaded, require);
  return loaded.exports.coverProcess(bundle);
}`;
  const [directive, ...lines] = readFileSync(NODE_PRELOAD, 'utf8').split('\n');
  writeFileSync(NODE_PRELOAD, [directive, takeOver, ...lines].join('\n'));
}
