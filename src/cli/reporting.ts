/** The end of `run`, `report` and `check-coverage`: read the hits, report, and check the thresholds. */
import type { Settings } from '../config/settings.js';
import { saveMerged } from '../data/merge.js';
import { count } from '../data/text.js';
import type { Coverage } from '../report/gather/result.js';
import { NO_COUNTS } from '../report/output/html-pages.js';
import { readDataFolder } from '../report/gather/read-data-folder.js';
import { createReporters } from '../report/output/reporters.js';
import { checkThresholds } from '../report/thresholds.js';
import { runReporters } from '../report/output/write-reports.js';
import { inform, warn } from './messages.js';
import { createProgress } from './progress.js';

/** Loads the reporters, which a run does while its command is busy. The result finishes the job. */
export async function prepareReport(settings: Settings): Promise<(command?: string[]) => Promise<number>> {
  const reporters = settings.silent ? [] : await createReporters(settings);
  return async (command) => {
    // Cleaning spares what other tools left in the folder, so a clean run must not read it.
    const looseFiles = !command || !settings.clean;
    const coverage = await readDataFolder(settings, warn, { progress: createProgress(), looseFiles });
    // As with nyc, a later `mincov report` still shows them.
    if (command && coverage.unloaded.length > 0) saveMerged(settings.dataDir, 'unloaded', coverage.unloaded);
    const isEmpty = coverage.map.files().length === 0;
    if (command || !isEmpty) await runReporters(reporters, coverage, settings);
    if (isEmpty || (command && coverage.unloaded.length > 0 && !coverage.hasHits)) {
      const { explainNoCoverage } = await import('./no-coverage.js');
      warn(await explainNoCoverage(coverage, settings, command));
    } else if (reporters.length > 0) inform(describeProbes(coverage));
    const misses = settings.checkCoverage ? checkThresholds(coverage, settings) : [];
    for (const miss of misses) process.stderr.write(`ERROR: ${miss}\n`);
    return misses.length > 0 || (isEmpty && !command) ? 1 : 0;
  };
}

function describeProbes({ probes, items }: Coverage): string {
  return items === 0 ? NO_COUNTS : `${count(probes, 'probe')} served ${count(items, 'item')}. ${NO_COUNTS}`;
}
