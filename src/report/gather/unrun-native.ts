/** `--all` for native code. Only a compiler can plan a file, so these are the plans of earlier builds. */
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { listDataFiles, skipIfBad } from '../../data/data-folder.js';
import { hashSource } from '../../data/hash.js';
import type { StoredHits } from '../../data/hits.js';
import { findKeptPlans, loadKeptPlan } from '../../data/native-plans.js';
import { toProjectPath } from '../../data/paths.js';
import { hasNativeHits } from '../../data/settle-native.js';
import { count, listSome, readTextIfPresent } from '../../data/text.js';
import type { Warn } from '../../errors.js';
import { createSourceFilter } from '../../native/source-filter.js';
import { findSourceFiles } from './source-files.js';

const COMPILED = ['.c', '.cc', '.cpp', '.cxx', '.c++', '.C', '.cppm', '.rs'];
const INCLUDED = ['.h', '.hh', '.hpp', '.hxx', '.h++', '.inl', '.ipp', '.tpp', '.tcc', '.inc'];

/** `isWanted` says whether the report lacks a file. Those that no plan describes are named. */
export async function planUnrunNative(
  settings: Settings,
  isWanted: (file: string) => boolean,
  warn: Warn,
): Promise<StoredHits[]> {
  const { root, dataDir } = settings;
  const kept = findKeptPlans(root);
  if (!settings.native && kept.length === 0 && !hasNativeHits(dataDir)) return [];
  const sources = await findSourceFiles({ ...settings, extensions: [...COMPILED, ...INCLUDED] }, () => {});
  const wanted = sources.filter(createSourceFilter(settings)).filter(isWanted);
  const hashes = new Map(wanted.map((file) => [file, hashSource(readTextIfPresent(file) ?? '')]));

  const unrun: StoredHits[] = [];
  // The data folder also knows builds outside the project, but it holds plans that were replaced since.
  for (const planFile of [...newestFirst(kept), ...newestFirst([...listDataFiles(join(dataDir, 'plans'))])]) {
    if (hashes.size === 0) break;
    const plan = skipIfBad(
      () => {},
      () => loadKeptPlan(planFile, root),
    );
    const described = plan?.files.filter(
      ({ path, sourceHash }) => sourceHash && hashes.get(resolve(root, path)) === sourceHash,
    );
    if (!plan || !described?.length) continue;
    for (const { path } of described) hashes.delete(resolve(root, path));
    unrun.push({ plan, fired: new Uint8Array(plan.probes) });
  }

  const unbuilt = [...hashes.keys()]
    .map((file) => toProjectPath(root, file))
    .filter(
      (path) => COMPILED.some((extension) => path.endsWith(extension)) && !/(^|\/)build\.rs$/.test(path),
    );
  if (unbuilt.length > 0) {
    const message =
      `No code of ${count(unbuilt.length, 'file')} was built with probes from the present text, so the report ` +
      `cannot count any lines there: ${listSome(unbuilt)}. Build them under mincov --native, or --exclude them.`;
    warn({ code: 'native-not-built', message });
  }
  return unrun;
}

function newestFirst(files: string[]): string[] {
  const times = new Map(files.map((file) => [file, statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0]));
  return files.toSorted((a, b) => times.get(b)! - times.get(a)!);
}
