/** Which files count unless the user says otherwise. */
const SCRIPTS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'tsx', 'jsx'];
const COMPONENTS = ['vue', 'svelte'];

export const DEFAULT_EXTENSIONS = [...SCRIPTS, ...COMPONENTS].map((extension) => `.${extension}`);

/** Whether only a compiler can read the file. */
export function isComponent(path: string): boolean {
  return COMPONENTS.some((extension) => path.endsWith(`.${extension}`));
}

const SCRIPT = `{${SCRIPTS}}`;

const TESTS = [
  'test{,s}/**',
  '{apps,packages}/*/test{,s}/**',
  '{cypress,e2e,playwright}/**',
  '{apps,packages}/*/{cypress,e2e}/**',
  'spec/{helpers,support}/**',
  `spec/**/*{s,S}pec.${SCRIPT}`,
  '**/__{test,tests,mocks,fixtures,snapshots}__/**',
  `test{,-*}.${SCRIPT}`,
  `**/*{.test,-test,_test,.spec,_spec,.e2e-spec,.test-d,.spec-d,.cy,.e2e,.bench,_bench,.stories}.${SCRIPT}`,
  '**/*.{test,spec,stories}.{vue,svelte,svelte.js,svelte.ts}',
];

const RUNNER_SET_UP = [
  `**/{jest,vitest,test,tests}{.,-}{setup,teardown}{,.*,-*}.${SCRIPT}`,
  `**/setup{Tests,Jest,Vitest,-tests,-jest,-vitest}.${SCRIPT}`,
  `global{.s,-s,S}etup.${SCRIPT}`,
  `global{.t,-t,T}eardown.${SCRIPT}`,
];

/** Tools go by name, since `app.config.ts` and `db.config.js` are source. */
const TOOLS =
  `astro ava babel commitlint craco cypress eslint gatsby jest karma lint-staged metro mincov next nuxt nyc
  oxfmt oxlint playwright postcss prettier quasar remix rolldown rollup rsbuild rslib rspack stryker stylelint svelte
  tailwind tsdown tsup vite vitest vue wdio web-test-runner webpack`.split(/\s+/);

/** Deeper in a project, a file of such a name is as likely to be the program's own. */
const ROOT_TOOLS =
  `apollo build capacitor docusaurus drizzle ecosystem electron.vite eleventy esbuild forge graphql
  knip next-sitemap orval panda prisma react-native react-router release snowpack sst stencil svgo typedoc uno
  unocss windi wxt`.split(/\s+/);

const TOOL_CONFIGS = [
  `**/{${TOOLS}}.conf{,ig}{,.*}.${SCRIPT}`,
  `**/{jest,rollup,vite,vitest,webpack}.*.config.${SCRIPT}`,
  `**/vitest.{workspace,projects}.${SCRIPT}`,
  `{${ROOT_TOOLS}}.config.${SCRIPT}`,
  `webpack.*.${SCRIPT}`,
  `**/.*rc.${SCRIPT}`,
  `**/{g,G}{ulp,runt}file.${SCRIPT}`,
  '**/.{storybook,yarn}/**',
  '.pnp{,m}*.{js,cjs,mjs}',
];

/** All that nyc and c8 leave out, and its kin of today. */
export const DEFAULT_EXCLUDE = [
  'coverage/**',
  '**/*.d.{ts,cts,mts}',
  ...TESTS,
  ...RUNNER_SET_UP,
  ...TOOL_CONFIGS,
];
