import type { CoverageSummary } from 'istanbul-lib-coverage';
import { MEASURED, METRICS, type Settings } from '../config/settings.js';
import { count } from '../data/text.js';
import type { Coverage } from './gather/result.js';

/** One line for each miss. Those about figures are worded as nyc and c8 word them, since scripts match them. */
export function checkThresholds(
  { map, edited }: Coverage,
  { thresholds, perFile, measure }: Settings,
): string[] {
  const missesOf = (summary: CoverageSummary, file?: string): string[] =>
    METRICS.filter((metric) => summary[metric].pct < thresholds[metric]).map((metric) => {
      const bar = file
        ? `threshold (${thresholds[metric]}%) for ${file}`
        : `global threshold (${thresholds[metric]}%)`;
      return `Coverage for ${metric} (${summary[metric].pct}%) does not meet ${bar}`;
    });
  const files = map.files();
  const misses = perFile
    ? files.flatMap((file) => missesOf(map.fileCoverageFor(file).toSummary(), file))
    : missesOf(map.getCoverageSummary());
  if (METRICS.every((metric) => thresholds[metric] === 0)) return misses;
  // Istanbul counts nothing out of nothing as 100%, which must not pass for a met threshold.
  if (edited.length > 0)
    misses.push(`Coverage cannot be checked for ${count(edited.length, 'file')} changed since the run`);
  else if (files.length === 0) misses.push('Coverage cannot be checked, because no file was covered');
  for (const metric of METRICS.filter((name) => !MEASURED[measure].includes(name))) {
    if (thresholds[metric] > 0)
      misses.push(`Coverage for ${metric} cannot be checked with --measure ${measure}; set --${metric} 0`);
  }
  return misses;
}
