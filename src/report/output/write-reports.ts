/** Runs reporters over coverage. */
import { createRequire } from 'node:module';
import type * as IstanbulReport from 'istanbul-lib-report';
import type { Settings } from '../../config/settings.js';
import { readTextIfPresent } from '../../data/text.js';
import { MincovError } from '../../errors.js';
import { showFunctionsAlone } from './functions-only.js';
import { withoutTagMarks } from './html-pages.js';
import type { Coverage } from '../gather/result.js';
import { createWriter } from './report-writer.js';
import { createReporters, type Reporter } from './reporters.js';
import { escapeXml, withLcovNames, withPrintablePaths } from './safe-names.js';
import { abridgeForText } from './text-table.js';

const istanbul: typeof IstanbulReport = createRequire(import.meta.url)('istanbul-lib-report');

type Reportable = Pick<Coverage, 'map' | 'texts'> & Partial<Coverage>;

/** The reporters that need other names than the files and functions have. */
const RENAMERS = new Map([
  ['text', withPrintablePaths],
  ['lcovonly', withLcovNames],
  ['text-lcov', withLcovNames],
]);

/** Writes the reports that the settings name, to standard output or into `reportDir`. */
export async function writeReports(coverage: Reportable, settings: Settings): Promise<void> {
  await runReporters(await createReporters(settings), coverage, settings);
}

export async function runReporters(
  reporters: Reporter[],
  coverage: Reportable,
  settings: Settings,
): Promise<void> {
  const maxCols = Number(settings.reporterOptions.text?.maxCols ?? process.stdout.columns ?? 1);
  for (const reporter of reporters) {
    if (reporter.name === 'text' && coverage.isOfChange && coverage.map.files().length === 0) continue;
    const renamed = RENAMERS.get(reporter.name)?.(coverage.map) ?? coverage.map;
    const map = reporter.name === 'text' ? abridgeForText(renamed, maxCols) : renamed;
    const context = createContext({ ...coverage, map }, settings);
    escapeXml(context, reporter.name);
    try {
      await reporter.execute(context);
    } catch (error) {
      if (error instanceof MincovError) throw error;
      const message = `The reporter ${reporter.name} failed: ${(error as Error).message}`;
      throw new MincovError('bad-reporter', message, { cause: error });
    }
  }
}

function createContext(
  { map, texts }: Reportable,
  { reportDir, watermarks }: Settings,
): IstanbulReport.Context {
  const sourceFinder = (path: string): string =>
    withoutTagMarks(
      texts.get(path)?.replace(/^\uFEFF/, '') ?? readTextIfPresent(path) ?? `Cannot find ${path}`,
    );
  const context = istanbul.createContext({
    dir: reportDir,
    watermarks: { ...watermarks },
    coverageMap: map,
    sourceFinder,
  });
  showFunctionsAlone(context, map);
  return Object.defineProperty(context, 'writer', { value: createWriter(reportDir, context.writer) });
}
