/** esbuild's options for mincov's own bundles: one CommonJS file loads faster than many modules. */
export const BUNDLE = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  banner: { js: "'use strict';" },
  logLevel: 'warning',
};

/** For a bundle that lies where its modules look for their neighbours. */
export const IN_PLACE = {
  ...BUNDLE,
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
};
