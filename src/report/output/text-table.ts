/**
 * The text reporter lists every uncovered range of a file, twice, and then shows the few that fit. For a large
 * source that is slow, and past about 100,000 ranges it overflows the stack. So it is given only the last ones.
 */
import type { CoverageMap, FileCoverage } from 'istanbul-lib-coverage';
import { istanbul } from '../istanbul/lazy-file.js';

/** `maxCols` of 0 asks for all ranges, and gets as many as are safe. */
export function abridgeForText(map: CoverageMap, maxCols: number): CoverageMap {
  const limit = maxCols > 0 ? Math.min(Math.max(maxCols, 200), 50_000) : 50_000;
  const abridged = istanbul.createCoverageMap();
  for (const path of map.files()) {
    const file = map.fileCoverageFor(path);
    const overrides: Partial<FileCoverage> = {
      toSummary: () => file.toSummary(),
      getLineCoverage: once(() => lastRanges(file.getLineCoverage(), limit, (hits) => hits > 0)),
      getBranchCoverageByLine: once(() =>
        lastRanges(file.getBranchCoverageByLine(), limit, ({ coverage }) => coverage === 100),
      ),
    };
    abridged.data[path] = Object.setPrototypeOf(overrides, file);
  }
  return abridged;
}

function lastRanges<Entry>(
  byLine: Record<number, Entry>,
  limit: number,
  isCovered: (entry: Entry) => boolean,
): Record<number, Entry> {
  const lines = Object.keys(byLine) as unknown as number[];
  let start = lines.length - 1;
  for (let ranges = 0; start > 0 && ranges < limit; start--) {
    if (!isCovered(byLine[lines[start]]) && isCovered(byLine[lines[start - 1]])) ranges++;
  }
  return start <= 0 ? byLine : Object.fromEntries(lines.slice(start).map((line) => [line, byLine[line]]));
}

function once<Result>(compute: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= compute());
}
