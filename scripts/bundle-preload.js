/** Bundles what loads inside a covered process, where start-up time counts. */
import { buildSync } from 'esbuild';
import { IN_PLACE } from './bundle-options.js';
import { bundleRuntimes } from './bundle-runtimes.js';

const COMMON = {
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  ...IN_PLACE,
};

buildSync({
  ...COMMON,
  entryPoints: {
    'covered/node/mincov-preload': 'dist/covered/node/preload.js',
    'covered/node/mincov-hooks': 'dist/covered/node/install.js',
  },
  alias: { 'node:crypto': './dist/covered/node/lazy-crypto.js' },
});

buildSync({
  ...COMMON,
  entryPoints: {
    'covered/node/mincov-helper': 'dist/covered/node/helper-thread.js',
    'js/mincov-instrument': 'dist/js/instrument.js',
  },
});

bundleRuntimes(COMMON);
