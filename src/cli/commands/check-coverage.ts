import { loadSettings } from '../../config/load-settings.js';
import { OTHER_OPTIONS, READING_OPTIONS, THRESHOLD_OPTIONS } from '../../config/options.js';
import { parseFlags } from '../flags.js';
import { warn } from '../messages.js';
import { prepareReport } from '../reporting.js';

const CHECK_COVERAGE = {
  usage: 'mincov check-coverage [options]',
  summary: 'Fails if the hits in the data folder do not meet the thresholds.',
  flags: { ...THRESHOLD_OPTIONS, ...READING_OPTIONS },
  ignored: OTHER_OPTIONS,
};

export async function main(args: string[]): Promise<number> {
  const settings = await loadSettings(parseFlags(args, CHECK_COVERAGE).flags, { warn });
  return (await prepareReport({ ...settings, silent: true, checkCoverage: true }))();
}
