/** Fills a data folder without starting a process, and reads it back. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { defaultSettings } from '../../dist/config/settings.js';
import { readInputSourceMap } from '../../dist/data/source-maps/input-source-map.js';
import { toProjectPath } from '../../dist/data/paths.js';
import { saveHits, savePlan } from '../../dist/data/store.js';
import { instrument } from '../../dist/js/instrument.js';
import { readCoverage } from '../../dist/report/gather/read-data-folder.js';
import { takeSnapshot } from '../../dist/runtime/registry.js';

export const SIGN = `function sign(n) {
  if (n < 0) return -1;
  if (n > 0) return 1;
  return 0;
}
`;

let recordings = 0;

/** Runs a script of the project and then `calls`. Saves the plan, and the hits unless `save` is false. */
export function record(
  root,
  path,
  calls = '',
  { save = true, dataDir = join(root, '.mincov'), compile = (code) => code, ...options } = {},
) {
  const file = join(root, path);
  const source = readFileSync(file, 'utf8');
  const inputSourceMap = readInputSourceMap(source, file);
  const { code, plan } = instrument(source, { path, inputSourceMap, ...options });
  const sandbox = { exports: {} };
  runInNewContext(`${compile(code)}\n${calls}`, sandbox);
  const snapshot = takeSnapshot(sandbox);
  savePlan(dataDir, plan);
  if (save) saveHits(dataDir, `recording-${recordings++}`, snapshot);
  return { plan, snapshot };
}

/** `files` has Istanbul's data and `missed` the uncovered lines, both by project path. */
export async function read(root, overrides = {}) {
  const warnings = [];
  const settings = { ...defaultSettings(root), ...overrides };
  const coverage = await readCoverage(settings, (warning) => warnings.push(warning));
  const byPath = (pick) =>
    Object.fromEntries(
      coverage.map
        .files()
        .map((file) => [toProjectPath(root, file), pick(coverage.map.fileCoverageFor(file))]),
    );
  return {
    coverage,
    settings,
    warnings,
    codes: warnings.map(({ code }) => code),
    files: byPath(({ data }) => data),
    missed: byPath((file) => file.getUncoveredLines().map(Number)),
  };
}
