/** Jest copies and merges every item's location after each test file, which costs far more than the probes do. */
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { Reporters } from './coverage-reporter.js';
import type { MarkedCoverage, Sandbox } from './sandbox.js';

interface Runtime {
  _environment: { global: Sandbox };
  getAllCoverageInfoCopy(): unknown;
}

/** Jest's own copy allows for cycles and accessors, which coverage has none of. */
export function copyAsJson({ default: { prototype } }: { default: { prototype: Runtime } }): void {
  const { getAllCoverageInfoCopy: copy } = prototype;
  prototype.getAllCoverageInfoCopy = function () {
    const sandbox = this._environment?.global;
    return sandbox?.__mincov_files__ ? JSON.parse(JSON.stringify(sandbox.__coverage__)) : copy.call(this);
  };
}

/** Entries with one hash have the same items in the same order, so their counts can be added as they stand. */
export function mergeByHash({ CoverageReporter: { prototype } }: Reporters): void {
  const { onTestResult } = prototype;
  prototype.onTestResult = function (test, result) {
    const others = Object.entries(result.coverage ?? {}).filter(
      ([, entry]) => !addTo(this._coverageMap, entry),
    );
    onTestResult.call(this, test, { ...result, coverage: result.coverage && Object.fromEntries(others) });
  };
}

/** Returns whether it could. */
function addTo(map: CoverageMap, { path, hash, s, f, b }: MarkedCoverage): boolean {
  if (!Object.hasOwn(map.data, path)) return false;
  const into: MarkedCoverage = map.fileCoverageFor(path).data;
  if (!hash || hash !== into.hash) {
    // Istanbul's merge will number the items anew.
    delete into.hash;
    return false;
  }
  for (const id in s) into.s[id] += s[id];
  for (const id in f) into.f[id] += f[id];
  for (const id in b) b[id].forEach((count, arm) => (into.b[id][arm] += count));
  return true;
}
