/** Finds the *home* of a data folder: the path from our root to the root of the run that filled it. */
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Warn } from '../errors.js';
import { listDataFiles, skipIfBad } from './data-folder.js';
import { hashSource } from './hash.js';
import { type Origin, originOf } from './origins.js';
import { ancestorsOf, findPackages, findRepository, packageName } from './packages.js';
import { isInside, toProjectPath } from './paths.js';
import { loadStoredPlan } from './store.js';
import type { StoredFile, StoredPlan } from './stored-plan.js';
import { listSome, readTextIfPresent } from './text.js';

/** How many plans are compared with the files on disk to tell candidates apart. */
const SAMPLE_SIZE = 100;

export class HomeFinder {
  readonly #root: string;
  readonly #own: Origin;
  readonly #warn: Warn;
  #packages: string[] | undefined;

  constructor(root: string, warn: Warn) {
    this.#root = root;
    this.#own = originOf(root);
    this.#warn = warn;
  }

  /** Undefined, with a warning, if the data is not from here or could be from several packages. */
  byOrigin(dataDir: string, origin: Origin): string | undefined {
    if (JSON.stringify(origin) === JSON.stringify(this.#own)) return '';
    const isNamesake = (folder: string): boolean => packageName(folder) === origin.name;
    const likely = [...new Set(this.#foldersLike(origin))].filter(isNamesake);
    if (likely.length > 0) return this.#toHome(bestFitting(dataDir, likely)[0]);
    const namesakes = this.#allPackages().filter(isNamesake);
    if (origin.name && namesakes.length > 0) return this.#byText(dataDir, namesakes);
    if (origin.root === this.#own.root) return '';
    if (!origin.name || !this.#own.name) return this.byEvidence(dataDir);
    return this.#leaveOut(
      `${dataDir} was made in the package ${JSON.stringify(origin.name)}, which is not under ${this.#root}`,
      'Merge it in that project, or remove its `origins` folder if the package was renamed',
    );
  }

  /** For a folder that names no origin: by the package that it lies in, or else by the text of its files. */
  byEvidence(dataDir: string): string | undefined {
    const isPackage = (folder: string): boolean => packageName(folder) !== undefined;
    const isCheckout = (folder: string): boolean =>
      Boolean(this.#own.name) && packageName(folder) === this.#own.name;
    const around = ancestorsOf(dirname(realpathSync(dataDir))).find(isPackage);
    if (around && around !== this.#root && isInside(this.#root, around))
      return isCheckout(around) ? '' : this.#toHome(around);
    return this.#byText(dataDir, [
      this.#root,
      ...this.#allPackages().filter((folder) => !isCheckout(folder)),
    ]);
  }

  /** The surest first. */
  *#foldersLike({ root, name, place }: Origin): Generator<string> {
    const repository = findRepository(this.#root);
    if (repository && place !== undefined) yield join(repository, place);
    // A folder with the project's own name is another checkout of it.
    if (name) yield this.#root;
    const outer = ancestorsOf(this.#root).filter((folder) => packageName(folder) !== undefined);
    const names = root.split('/');
    for (let start = 1; start <= names.length; start++)
      for (const folder of [this.#root, ...outer]) yield join(folder, ...names.slice(start));
  }

  #byText(dataDir: string, folders: string[]): string | undefined {
    const best = bestFitting(dataDir, folders);
    if (best.length === 1) return this.#toHome(best[0]);
    const doubt = `${dataDir} does not say where it was made, and fits ${listSome(best.map((folder) => this.#toHome(folder) || '.'))} alike`;
    const remedy = 'Put it inside its package, and merge it from there';
    if (best[0] !== this.#root) return this.#leaveOut(doubt, remedy);
    this.#warn({
      code: 'ambiguous-data',
      message: `${doubt}. It is taken for the root's. If it is not: ${remedy.toLowerCase()}.`,
    });
    return '';
  }

  #allPackages(): string[] {
    return (this.#packages ??= findPackages(this.#root));
  }

  #toHome(folder: string): string {
    return toProjectPath(this.#root, folder);
  }

  #leaveOut(cause: string, remedy: string): undefined {
    this.#warn({ code: 'homeless-data', message: `${cause}. It is left out. ${remedy}.` });
  }
}

/** The folders in which most of the planned texts are found. If none has any, the first. */
function bestFitting(dataDir: string, folders: string[]): string[] {
  if (folders.length === 1) return folders;
  const plans = samplePlans(dataDir);
  const scores = folders.map((folder) => plans.filter((plan) => describes(plan, folder)).length);
  const best = Math.max(...scores);
  return best === 0 ? [folders[0]] : folders.filter((_, index) => scores[index] === best);
}

function samplePlans(dataDir: string): StoredPlan[] {
  const files = Array.from(listDataFiles(join(dataDir, 'plans'))).sort();
  // Whoever reads the hits names a damaged plan.
  const load = (file: string): StoredPlan | undefined =>
    skipIfBad(
      () => {},
      () => loadStoredPlan(dataDir, basename(file, '.json')),
    );
  return files.slice(0, SAMPLE_SIZE).flatMap((file) => load(file) ?? []);
}

/** Whether a file of the plan, or a source of it, is in this folder with the very text that was planned. */
export function describes({ files }: StoredPlan, folder: string): boolean {
  const reads = (path: string, hash: string | undefined): boolean => {
    const text = hash === undefined ? undefined : readTextIfPresent(join(folder, path));
    return text !== undefined && hashSource(text) === hash;
  };
  const hasSource = ({ path, sourceMap }: StoredFile): boolean =>
    (sourceMap?.sourcesContent ?? []).some((content, index) => {
      const source = sourceMap!.sources[index];
      // A source that is shared between packages tells none of them apart.
      const file = join(path, '..', source ?? '');
      return Boolean(content) && !file.startsWith('..') && reads(file, hashSource(content!));
    });
  return files.some((file) => reads(file.path, file.sourceHash) || hasSource(file));
}
