/** Makes reporters by name: Istanbul's, mincov's own, or a package of the project. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Context } from 'istanbul-lib-report';
import type { Settings } from '../../config/settings.js';
import { didYouMean } from '../../config/suggest.js';
import { MincovError } from '../../errors.js';
import { breadcrumbs, linkMapper } from './html-pages.js';

export interface Reporter {
  name: string;
  execute(context: Context): unknown;
}

type ReporterClass = new (options: object) => Omit<Reporter, 'name'>;

const ISTANBUL_REPORTERS =
  'clover cobertura html html-spa json-summary lcov lcovonly none teamcity text text-lcov text-summary'.split(
    ' ',
  );

const OWN_REPORTERS: Record<string, () => Promise<unknown>> = {
  json: async () => (await import('./json-report.js')).JsonReport,
  'never-ran': async () => (await import('./never-ran.js')).NeverRanReport,
  uncovered: async () => (await import('./misses/uncovered.js')).UncoveredReport,
  markdown: async () => (await import('./misses/markdown.js')).MarkdownReport,
  github: async () => (await import('./misses/github.js')).GithubReport,
};

const NAMES = [...ISTANBUL_REPORTERS, ...Object.keys(OWN_REPORTERS)];

/** Throws for a name that is no reporter's. It loads nothing, so a run can ask before it starts. */
export function checkReporters({ reporters, root }: Settings): void {
  for (const name of reporters) if (!NAMES.includes(name)) locateCustom(name, root);
}

export async function createReporters(settings: Settings): Promise<Reporter[]> {
  const { root, skipEmpty, skipFull, reporterOptions } = settings;
  const isOfChange = settings.diff !== undefined;
  const common = {
    projectRoot: root,
    isOfChange,
    skipEmpty,
    skipFull,
    maxCols: process.stdout.columns || 100,
  };
  const reporters: Reporter[] = [];
  const add = async (name: string, options: object): Promise<void> => {
    const reporter = new (await loadClass(name, root))({ ...common, ...options });
    if (name === 'html') Object.assign(reporter, { getBreadcrumbHtml: breadcrumbs });
    reporters.push({ name, execute: (context) => reporter.execute(context) });
  };
  const names = settings.reporters.flatMap((name) =>
    isOfChange && name === 'text' ? [name, 'uncovered'] : name,
  );
  for (const name of new Set(names)) {
    const own = reporterOptions[name];
    // Istanbul's `lcov` is these two, but passes no options to the second.
    if (name === 'lcov') await add('html', { linkMapper, subdir: 'lcov-report' });
    await add(
      name === 'lcov' ? 'lcovonly' : name,
      name.startsWith('html') ? { linkMapper, ...own } : { ...own },
    );
  }
  return reporters;
}

async function loadClass(name: string, root: string): Promise<ReporterClass> {
  if (Object.hasOwn(OWN_REPORTERS, name)) return (await OWN_REPORTERS[name]()) as ReporterClass;
  if (NAMES.includes(name)) return createRequire(import.meta.url)(`istanbul-reports/lib/${name}`);
  const file = locateCustom(name, root);
  const loaded = await import(pathToFileURL(file).href).catch((error: Error) => {
    throw new MincovError('bad-reporter', `Loading the reporter ${file} failed: ${error.message}`, {
      cause: error,
    });
  });
  const exported = loaded.default?.default ?? loaded.default;
  if (typeof exported === 'function') return exported;
  throw new MincovError('bad-reporter', `${file} does not export a reporter class.`);
}

function locateCustom(name: string, root: string): string {
  try {
    return createRequire(join(root, 'package.json')).resolve(name);
  } catch (error) {
    const message =
      `There is no reporter "${name}".${didYouMean(name, NAMES)}\n` +
      `Use one of ${NAMES.join(', ')}, or an installed package.`;
    throw new MincovError('bad-reporter', message, { cause: error });
  }
}
