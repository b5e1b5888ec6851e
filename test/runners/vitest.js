import { readItems, run, VITEST } from './project.js';

/** A config file with these test options and mincov as the provider. `head` and `plugins` are source text. */
export function vitestConfig(test = {}, { head = '', plugins = '' } = {}) {
  const coverage = { provider: 'custom', customProviderModule: 'mincov/vitest', ...test.coverage };
  return {
    'vitest.config.js': `${head}\nexport default { plugins: [${plugins}], test: ${JSON.stringify({ ...test, coverage })} };`,
  };
}

const REPORT_FLAGS = ['--coverage', '--coverage.reporter=json', '--coverage.include=src/**'];

/** Runs the tests and reads the report. Istanbul moves the columns even of plain files through a source map. */
export function itemsOf(root, flags, options) {
  run(root, [VITEST, 'run', ...REPORT_FLAGS, ...flags], options);
  return readItems(root, { columns: false });
}
