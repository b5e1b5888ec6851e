import { OTHER_OPTIONS, READING_OPTIONS, REPORT_OPTIONS, THRESHOLD_OPTIONS } from '../../config/options.js';
import { parseFlags } from '../flags.js';
import { prepareReport } from '../reporting.js';
import { settingsForReport } from '../settings-from-flags.js';

const REPORT = {
  usage: 'mincov report [options]',
  summary: 'Reports the hits in the data folder.',
  flags: { ...REPORT_OPTIONS, ...THRESHOLD_OPTIONS, ...READING_OPTIONS },
  ignored: OTHER_OPTIONS,
};

export async function main(args: string[]): Promise<number> {
  const settings = await settingsForReport(parseFlags(args, REPORT).flags);
  return (await prepareReport({ ...settings, silent: false }))();
}
