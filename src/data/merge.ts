/** Finds the data in the inputs of `mincov merge`, and gives it in terms of one project root. */
import { existsSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Warn } from '../errors.js';
import { listDataFiles, listFolder, replayWarnings } from './data-folder.js';
import { cannotRead } from './file-errors.js';
import { HomeFinder } from './find-home.js';
import { hashSource } from './hash.js';
import { HitsUnion, packBits, type PackedHits, type StoredHits } from './hits.js';
import { HitsReader, type Progress } from './read-hits.js';
import { type Homes, homesOf, movedId, rehome } from './rehome.js';
import { guestFolders } from './runs.js';
import { hasPlan, hasPlanFile, saveHits, saveStoredPlan } from './store.js';

/** nyc keeps a JSON file for each process, with no coverage, in `processinfo`. */
const UNSEARCHED = ['node_modules', '.git', 'processinfo'];
const DATA_SUBFOLDERS = ['hits', 'plans', 'warnings', 'cache', 'origins', 'subsets'];

export interface MergeContext {
  root: string;
  /** Its plans serve snapshots that come without any. */
  dataDir: string;
  warn: Warn;
  progress?: Progress;
}

export interface Merged {
  hits: StoredHits[];
  /** The hits whose plans are missing or damaged. */
  unpaired: PackedHits[];
  /** How many files held data. */
  files: number;
  /** The inputs that held none. */
  unusable: string[];
}

/** The inputs that have the same homes. With no homes, each plan goes by the folders that hold it. */
interface Group {
  homes: Homes;
  reader: HitsReader;
  dataDirs: string[];
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw cannotRead(path, error);
  }
}

/** Each input is a data file, a data folder, or a folder with either kind anywhere below it. */
export function readInputs(inputs: string[], context: MergeContext): Merged {
  const gathering = new Gathering(context);
  const kinds = inputs.map(isFolder);
  const unusable = inputs.filter((input, index) => {
    const before = gathering.files;
    if (kinds[index]) gathering.visit(input);
    else gathering.readFile(input);
    context.progress?.('Reading inputs', index + 1, inputs.length);
    return gathering.files === before && !(kinds[index] && existsSync(join(input, 'plans')));
  });
  return { ...gathering.finish(), files: gathering.files, unusable };
}

class Gathering {
  readonly #context: MergeContext;
  readonly #finder: HomeFinder;
  readonly #groups = new Map<string, Group>();

  constructor(context: MergeContext) {
    this.#context = context;
    this.#finder = new HomeFinder(context.root, context.warn);
  }

  get files(): number {
    return [...this.#groups.values()].reduce((sum, { reader }) => sum + reader.files, 0);
  }

  readFile(file: string): void {
    this.#groupFor([]).reader.readFile(file);
  }

  visit(folder: string): void {
    const { warn, progress } = this.#context;
    const isData = ['hits', 'plans'].some((name) => existsSync(join(folder, name)));
    const { reader, dataDirs } = this.#groupFor(isData ? this.#homesOf(folder) : []);
    reader.readFolder(folder, progress);
    const runs = isData ? [folder, ...guestFolders(folder)] : [];
    for (const run of runs) {
      dataDirs.push(run);
      reader.readFolder(join(run, 'hits'), progress);
      replayWarnings(run, warn);
    }
    const skipped = [...UNSEARCHED, ...(isData ? DATA_SUBFOLDERS : []), ...(runs.length > 1 ? ['runs'] : [])];
    for (const entry of listFolder(folder))
      if (entry.isFolder && !skipped.includes(basename(entry.path))) this.visit(entry.path);
  }

  finish(): Pick<Merged, 'hits' | 'unpaired'> {
    const { root, dataDir, warn } = this.#context;
    const groups = [...this.#groups.values()];
    const allDataDirs = groups.flatMap(({ dataDirs }) => dataDirs);
    const hits = groups.flatMap(({ homes, reader, dataDirs }) =>
      Array.from(reader.pairWithPlans([...new Set([dataDir, ...dataDirs, ...allDataDirs])]), (paired) =>
        rehome(paired, homes.length > 0 ? homes : this.#homesOfPlan(paired.plan.id), root, warn),
      ).flat(),
    );
    const unpaired = groups.flatMap(({ homes, reader }) =>
      reader.unpaired.map((packed) => ({ ...packed, id: movedId(packed.id, homes[0] ?? '') })),
    );
    return { hits, unpaired };
  }

  #homesOf(folder: string): Homes {
    const homes = homesOf(folder, this.#finder, this.#context.warn);
    if (homes.length > 0) return homes;
    if (resolve(folder) === this.#context.dataDir) return [''];
    const [plan] = listDataFiles(join(folder, 'plans'));
    return plan === undefined ? [] : [this.#finder.byEvidence(folder)];
  }

  /** For a snapshot from a log or a receiver. */
  #homesOfPlan(id: string): Homes {
    const holders = [...this.#groups.values()].filter(({ dataDirs }) =>
      dataDirs.some((folder) => hasPlanFile(folder, id)),
    );
    return [...new Set(holders.flatMap(({ homes }) => homes))];
  }

  #groupFor(homes: Homes): Group {
    const { root, warn } = this.#context;
    const key = JSON.stringify(homes);
    if (!this.#groups.has(key))
      this.#groups.set(key, { homes, reader: new HitsReader(root, warn), dataDirs: [] });
    return this.#groups.get(key)!;
  }
}

/** Adds to a data folder. Merging the same data again changes nothing. */
export function saveMerged(
  dataDir: string,
  kind: string,
  hits: StoredHits[],
  unpaired: PackedHits[] = [],
): void {
  const union = new HitsUnion();
  for (const { plan, fired } of hits) {
    if (!hasPlan(dataDir, plan.id)) saveStoredPlan(dataDir, plan);
    union.addBits({ id: plan.id, bits: packBits(fired), origin: dataDir });
  }
  for (const packed of unpaired) union.addBits(packed);
  const snapshot = union.toSnapshot();
  saveHits(dataDir, `${kind}-${hashSource(JSON.stringify(snapshot))}`, snapshot);
}
