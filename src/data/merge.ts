/** Finds the data in the inputs of `mincov merge`, and gives it in terms of one project root. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import type { Warn } from '../errors.js';
import { listFolder, replayWarnings } from './data-folder.js';
import { cannotRead } from './file-errors.js';
import { hashSource, planId } from './hash.js';
import { HitsUnion, packBits, type StoredHits } from './hits.js';
import { isOutsideProject, toProjectPath } from './paths.js';
import { HitsReader, type Progress } from './read-hits.js';
import { hasPlan, saveHits, saveStoredPlan } from './store.js';
import type { StoredPlan } from './stored-plan.js';
import { readTextIfPresent } from './text.js';

/** nyc keeps a JSON file for each process, with no coverage, in `processinfo`. */
const UNSEARCHED = ['node_modules', '.git', 'processinfo'];
const DATA_SUBFOLDERS = ['hits', 'plans', 'warnings', 'cache'];

export interface MergeContext {
  root: string;
  /** Its plans serve snapshots that come without any. */
  dataDir: string;
  warn: Warn;
  progress?: Progress;
}

export interface Merged {
  hits: StoredHits[];
  /** How many files held data. */
  files: number;
  /** The inputs that held none. */
  unusable: string[];
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw cannotRead(path, error);
  }
}

/** Each input is a data file, a data folder, or a folder with either kind anywhere below it. */
export function readInputs(inputs: string[], { root, dataDir, warn, progress }: MergeContext): Merged {
  // One reader per package, since paths in plans are relative to the root of the run that made them.
  const packages = new Map<string, { reader: HitsReader; dataDirs: string[] }>();
  const packageAt = (prefix: string) => {
    if (!packages.has(prefix))
      packages.set(prefix, { reader: new HitsReader(root, warn), dataDirs: [dataDir] });
    return packages.get(prefix)!;
  };
  const countFiles = (): number => [...packages.values()].reduce((sum, { reader }) => sum + reader.files, 0);
  const visit = (folder: string): void => {
    const isData = ['hits', 'plans'].some((name) => existsSync(join(folder, name)));
    const { reader, dataDirs } = packageAt(isData ? packagePrefix(folder, root) : '');
    reader.readFolder(folder, progress);
    if (isData) {
      dataDirs.push(folder);
      reader.readFolder(join(folder, 'hits'), progress);
      replayWarnings(folder, warn);
    }
    for (const entry of listFolder(folder)) {
      const name = basename(entry.path);
      const isSkipped = UNSEARCHED.includes(name) || (isData && DATA_SUBFOLDERS.includes(name));
      if (entry.isFolder && !isSkipped) visit(entry.path);
    }
  };
  const kinds = inputs.map(isFolder);
  const unusable = inputs.filter((input, index) => {
    const before = countFiles();
    if (kinds[index]) visit(input);
    else packageAt('').reader.readFile(input);
    progress?.('Reading inputs', index + 1, inputs.length);
    return countFiles() === before && !(kinds[index] && existsSync(join(input, 'plans')));
  });
  const hits = [...packages].flatMap(([prefix, { reader, dataDirs }]) =>
    Array.from(reader.pairWithPlans(dataDirs), ({ plan, fired }) => ({
      plan: movePlan(plan, prefix, root),
      fired,
    })),
  );
  return { hits, files: countFiles(), unusable };
}

/** The path from the root to the package of a monorepo that holds this data folder, or '' if none does. */
function packagePrefix(dataDir: string, root: string): string {
  for (let folder = dirname(realpathSync(dataDir)); ; folder = dirname(folder)) {
    const prefix = toProjectPath(root, folder);
    if (prefix === '' || isOutsideProject(prefix)) return '';
    const name = packageName(folder);
    // A folder with the project's own name is another checkout of it.
    if (name !== undefined) return name !== '' && name === packageName(root) ? '' : prefix;
  }
}

function packageName(folder: string): string | undefined {
  const manifest = readTextIfPresent(join(folder, 'package.json'));
  try {
    return manifest === undefined ? undefined : String(JSON.parse(manifest).name ?? '');
  } catch {
    return '';
  }
}

function movePlan(plan: StoredPlan, prefix: string, root: string): StoredPlan {
  // A package may have run with the monorepo's root as its own, and Istanbul JSON is placed by its full paths.
  const isRooted = ({ path }: { path: string }): boolean =>
    path.startsWith(`${prefix}/`) && existsSync(join(root, path));
  if (prefix === '' || plan.imported || plan.files.every(isRooted)) return plan;
  const files = plan.files.map((file) => ({ ...file, path: posix.join(prefix, file.path) }));
  return { ...plan, id: planId(plan.id, prefix), files };
}

/** Adds to a data folder. Merging the same data again changes nothing. */
export function saveMerged(dataDir: string, kind: string, hits: StoredHits[]): void {
  const union = new HitsUnion();
  for (const { plan, fired } of hits) {
    if (!hasPlan(dataDir, plan.id)) saveStoredPlan(dataDir, plan);
    union.addBits({ id: plan.id, bits: packBits(fired), origin: dataDir });
  }
  const snapshot = union.toSnapshot();
  saveHits(dataDir, `${kind}-${hashSource(JSON.stringify(snapshot))}`, snapshot);
}
