import { loadSettings } from '../config/load-settings.js';
import type { Config } from '../config/options.js';
import { METRICS, type Settings } from '../config/settings.js';
import { checkReporters } from '../report/output/reporters.js';
import { warn } from './messages.js';

/** The settings of a command that reports. Mistakes show now, before any time is spent. */
export async function settingsForReport(flags: Config): Promise<Settings> {
  const settings = await loadSettings(flags, { warn });
  checkReporters(settings);
  const unchecked = METRICS.find((metric) => flags[metric] !== undefined);
  if (unchecked && !settings.checkCoverage && flags.checkCoverage !== false) {
    warn({ code: 'ignored-option', message: `--${unchecked} has no effect without --check-coverage.` });
  }
  return settings;
}
