/** Bundles the two files that load in every covered process, where start-up time counts. */
import { buildSync } from 'esbuild';

buildSync({
  entryPoints: { 'mincov-preload': 'dist/node/preload.js', 'mincov-helper': 'dist/node/helper-thread.js' },
  outdir: 'dist/node',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  banner: { js: "'use strict';" },
  logLevel: 'warning',
});
