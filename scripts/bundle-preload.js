/** Bundles what loads inside a covered process, where start-up time counts. */
import { buildSync } from 'esbuild';
import { bundleRuntimes } from './bundle-runtimes.js';

const COMMON = {
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  banner: { js: "'use strict';" },
  logLevel: 'warning',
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
