/** The end of `run`, `report` and `check-coverage`: read the hits, report, and check the thresholds. */
import type { Settings } from '../config/settings.js';
import { saveMerged } from '../data/merge.js';
import { saveWarning } from '../data/store.js';
import { count } from '../data/text.js';
import { readAhead } from '../report/gather/read-ahead.js';
import { readDataFolder } from '../report/gather/read-data-folder.js';
import type { Coverage, DetailedCoverage } from '../report/gather/result.js';
import { NO_COUNTS } from '../report/output/html-pages.js';
import { createReporters } from '../report/output/reporters.js';
import { runReporters } from '../report/output/write-reports.js';
import { checkThresholds } from '../report/thresholds.js';
import { inform, warn } from './messages.js';
import { createProgress } from './progress.js';

export interface FinishedRun {
  command: string[];
  /** Where its processes saved their hits. */
  dataDir: string;
}

/** Does what can be done while a command is busy saving into `runningIn`. The result finishes the job. */
export async function prepareReport(
  settings: Settings,
  runningIn?: string,
): Promise<(run?: FinishedRun) => Promise<number>> {
  const reporters = settings.silent ? [] : await createReporters(settings);
  const takePlans = runningIn ? readAhead(runningIn) : undefined;
  return async (run) => {
    const onlyRun = settings.clean ? run?.dataDir : undefined;
    const coverage = await readDataFolder(settings, warn, {
      progress: createProgress(),
      onlyRun,
      plans: takePlans?.(),
    });
    if (run) keepUnloaded(coverage, run.dataDir);
    const isEmpty = coverage.map.files().length === 0;
    const hasNoData = isEmpty && !coverage.isOfChange;
    if (run || !hasNoData) await runReporters(reporters, coverage, settings);
    if (coverage.isOfChange && isEmpty) {
      if (!coverage.gaps?.length && coverage.edited.length === 0)
        inform('The change has no line to measure.');
    } else if (
      hasNoData ||
      (run && !coverage.isOfChange && coverage.unloaded.length > 0 && !coverage.hasHits)
    ) {
      const { explainNoCoverage } = await import('./no-coverage.js');
      warn(await explainNoCoverage(coverage, settings, run?.command));
    } else if (reporters.length > 0) inform(describeProbes(coverage));
    const misses = settings.checkCoverage ? checkThresholds(coverage, settings) : [];
    for (const miss of misses) process.stderr.write(`ERROR: ${miss}\n`);
    return misses.length > 0 || (hasNoData && !run) ? 1 : 0;
  };
}

/** As with nyc, a later `mincov report` still shows what `--all` found. It must also know what was not readable. */
function keepUnloaded({ unloaded, unplanned }: DetailedCoverage, dataDir: string): void {
  if (unloaded.length > 0) saveMerged(dataDir, 'unloaded', unloaded);
  for (const warning of unplanned) saveWarning(dataDir, warning);
}

function describeProbes({ probes, items }: Coverage): string {
  return items === 0 ? NO_COUNTS : `${count(probes, 'probe')} served ${count(items, 'item')}. ${NO_COUNTS}`;
}
