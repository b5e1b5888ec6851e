/** Which files count unless the user says otherwise. */
const EXTENSIONS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'tsx', 'jsx'];

export const DEFAULT_EXTENSIONS = EXTENSIONS.map((extension) => `.${extension}`);

/** The list of nyc and c8, with today's extensions and mincov's own files. */
export const DEFAULT_EXCLUDE = [
  'coverage/**',
  'packages/*/test{,s}/**',
  '**/*.d.{ts,cts,mts}',
  'test{,s}/**',
  `test{,-*}.{${EXTENSIONS}}`,
  `**/*{.,-}test.{${EXTENSIONS}}`,
  '**/__tests__/**',
  '**/{ava,babel,nyc,mincov}.config.{js,cjs,mjs}',
  '**/jest.config.{js,cjs,mjs,ts}',
  '**/{karma,rollup,webpack}.config.js',
  '**/{cypress,playwright,vite,vitest}.config.{js,cjs,mjs,ts,cts,mts}',
  '**/.{eslint,mocha}rc.{js,cjs}',
];
