import type { CoverageMap } from 'istanbul-lib-coverage';
import type { ResolvedCoverageOptions } from 'vitest/node';
import { defaultSettings } from '../../config/settings.js';
import type { StoredHits } from '../../data/hits.js';
import { coverageBySource, coverageOf } from '../../report/istanbul/by-source.js';
import { istanbul } from '../../report/istanbul/lazy-file.js';
import { writeReports } from '../../report/output/write-reports.js';
import { groupBy } from '../../report/views/merge-views.js';
import { viewsOf } from '../../report/views/views.js';

export function toCoverageMap(hits: StoredHits[], root: string): CoverageMap {
  if (hits.some(({ plan }) => plan.subset)) return istanbul.createCoverageMap(coverageBySource(hits, root));
  const map = istanbul.createCoverageMap();
  const views = hits.flatMap((planHits) => viewsOf(planHits, root));
  for (const [path, group] of groupBy(views, (view) => view.path)) map.data[path] = coverageOf(group, path);
  return map;
}

/** Runs the reporters of Vitest's options. One may be named twice, with different options. */
export async function writeVitestReports(
  map: CoverageMap,
  options: ResolvedCoverageOptions,
  root: string,
): Promise<void> {
  const { reportsDirectory: reportDir, skipFull = false, watermarks = {} } = options;
  for (const [name, own] of options.reporter as [string, Record<string, unknown>][]) {
    const reporting = {
      reportDir,
      skipFull,
      watermarks,
      reporters: [name],
      reporterOptions: { [name]: own },
    };
    await writeReports({ map, texts: new Map() }, { ...defaultSettings(root), ...reporting });
  }
}

/** Vitest adds up the reports of shards, and a sum of answers is no hit count. */
export function clampCounts(map: CoverageMap): void {
  for (const file of map.files()) {
    const { s, f, b } = map.fileCoverageFor(file);
    for (const counts of [s, f, ...Object.values(b)] as Record<string, number>[]) {
      for (const id of Object.keys(counts)) counts[id] = Math.min(counts[id], 1);
    }
  }
}
