import type { CoverageSummary } from 'istanbul-lib-coverage';
import { MEASURED, type Metric, METRICS, type Settings } from '../config/settings.js';
import { toProjectPath } from '../data/paths.js';
import { count, listSome } from '../data/text.js';
import type { Coverage } from './gather/result.js';

/** One line for each miss. Those about figures are worded as nyc and c8 word them, since scripts match them. */
export function checkThresholds(coverage: Coverage, settings: Settings): string[] {
  const { thresholds, perFile } = settings;
  if (METRICS.every((metric) => thresholds[metric] === 0)) return [];
  const { map } = coverage;
  const missesOf = (summary: CoverageSummary, file?: string): string[] =>
    METRICS.flatMap((metric) => findMiss(summary, metric, thresholds[metric], file) ?? []);
  const misses = perFile
    ? map.files().flatMap((file) => missesOf(map.fileCoverageFor(file).toSummary(), file))
    : missesOf(map.getCoverageSummary());
  return [...misses, ...findUnknowns(coverage, settings)];
}

/** A negative threshold is the most items that may be uncovered. */
function findMiss(
  summary: CoverageSummary,
  metric: Metric,
  threshold: number,
  file?: string,
): string | undefined {
  const { pct, total, covered } = summary[metric];
  const bar = (value: string | number): string =>
    file ? `threshold (${value}) for ${file}` : `global threshold (${value})`;
  if (threshold < 0 && total - covered > -threshold)
    return `Uncovered count for ${metric} (${total - covered}) exceeds ${bar(-threshold)}`;
  return pct < threshold
    ? `Coverage for ${metric} (${pct}%) does not meet ${bar(`${threshold}%`)}`
    : undefined;
}

function findUnknowns(
  { map, edited, gaps = [], isOfChange }: Coverage,
  { root, thresholds, measure }: Settings,
): string[] {
  const unknowns = gaps.map(
    ({ message }) => `Coverage cannot be checked on incomplete data: ${message.split('\n')[0]}`,
  );
  if (edited.length > 0) {
    const names = listSome(edited.map((file) => toProjectPath(root, file)));
    unknowns.push(
      `Coverage cannot be checked for ${count(edited.length, 'file')} changed since the run: ${names}`,
    );
  } else if (map.files().length === 0 && !isOfChange) {
    // Istanbul counts nothing out of nothing as 100%, which must not pass for a met threshold.
    unknowns.push('Coverage cannot be checked, because no file was covered');
  }
  for (const metric of METRICS.filter((name) => !MEASURED[measure].includes(name))) {
    if (thresholds[metric] !== 0)
      unknowns.push(`Coverage for ${metric} cannot be checked with --measure ${measure}; set --${metric} 0`);
  }
  return unknowns;
}
