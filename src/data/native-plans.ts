/**
 * Objects outlive the data folder, and a plan would make a binary half as large again. So a copy of each plan
 * is *kept* in a hidden folder beside its object, where it moves and is cached with the build.
 */
import { type Dirent, existsSync, readdirSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { MincovError, type Warning } from '../errors.js';
import { checkFormat, parseJson } from './formats.js';
import { hashSource } from './hash.js';
import type { NativeHits } from './native-hits.js';
import { toProjectPath } from './paths.js';
import { PLAN_FORMAT } from './plan.js';
import { createDataFolder, writeAtomically } from './store.js';
import { isWholePlan, type StoredPlan } from './stored-plan.js';
import { readText } from './text.js';

export const PLAN_FOLDER = '.mincov-plans';

const KEPT_NAME = /\.([0-9a-f]{20})\.json$/;

/** How far above a program its build folder may be. */
const BUILD_DEPTH = 4;

export interface NativePlan extends StoredPlan {
  /** The project root of the build. */
  builtIn?: string;
  /** Its options, as flags. */
  builtWith?: string[];
  /** What every report must repeat, although the object is not compiled again. */
  warnings?: Warning[];
}

/** Replaces the plan that was kept for this source and output. */
export function keepPlan(plan: NativePlan, source: string, output: string): void {
  const folder = join(dirname(output), PLAN_FOLDER);
  const prefix = `${basename(source).slice(0, 100)}-${hashSource(source + basename(output)).slice(0, 8)}.`;
  const name = `${prefix}${plan.id}.json`;
  createDataFolder(folder);
  writeAtomically(join(folder, name), JSON.stringify(plan));
  for (const other of readdirSync(folder)) {
    if (other !== name && other.startsWith(prefix) && KEPT_NAME.test(other))
      rmSync(join(folder, other), { force: true });
  }
}

/** The files of the plans that are kept anywhere under this folder. */
export function findKeptPlans(folder: string): string[] {
  if (basename(folder) === PLAN_FOLDER) {
    return entriesOf(folder).flatMap(({ name }) => (KEPT_NAME.test(name) ? join(folder, name) : []));
  }
  return entriesOf(folder)
    .filter((entry) => entry.isDirectory() && !/^(\.git|\.mincov|node_modules)$/.test(entry.name))
    .flatMap(({ name }) => findKeptPlans(join(folder, name)));
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Its paths are from `root`, even if the build took another folder for the project's. */
export function loadKeptPlan(file: string, root: string): NativePlan {
  const plan = checkFormat<NativePlan>(parseJson(readText(file), file), PLAN_FORMAT, file);
  if (!isWholePlan(plan)) throw new MincovError('bad-data', `${file} is a damaged plan.`);
  const { builtIn = root, files } = plan;
  const hasAll = (base: string): boolean => files.every(({ path }) => existsSync(resolve(base, path)));
  if (hasAll(root) || !hasAll(builtIn)) return plan;
  const rebased = files.map((each) => ({ ...each, path: toProjectPath(root, resolve(builtIn, each.path)) }));
  return { ...plan, builtIn: root, files: rebased };
}

/** Finds the plans of native hits, searching no further than it must. */
export class KeptPlans {
  readonly #root: string;
  /** The folders to search for each plan, likeliest first. */
  readonly #places = new Map<string, string[]>();
  readonly #searched = new Set<string>();
  readonly #files = new Map<string, string>();

  constructor(root: string) {
    this.#root = root;
  }

  expect({ program, units }: NativeHits): void {
    const movedTo = [this.#root, ...foldersAbove(program)];
    for (const { id, planFolder } of units)
      this.#places.set(id, basename(planFolder) === PLAN_FOLDER ? [planFolder, ...movedTo] : movedTo);
  }

  find(id: string): NativePlan | undefined {
    for (const folder of this.#places.get(id) ?? []) {
      if (this.#files.has(id) || this.#searched.has(folder)) continue;
      this.#searched.add(folder);
      for (const file of findKeptPlans(folder)) this.#files.set(KEPT_NAME.exec(file)![1], file);
    }
    const file = this.#files.get(id);
    return file === undefined ? undefined : loadKeptPlan(file, this.#root);
  }
}

function foldersAbove(program: string): string[] {
  const folders: string[] = [];
  for (
    let folder = dirname(program);
    folders.length < BUILD_DEPTH && !isCrowded(folder);
    folder = dirname(folder)
  )
    folders.push(folder);
  return folders;
}

/** Whether the folder holds much more than one project. */
export function isCrowded(folder: string): boolean {
  return (
    folder === homedir() || folder === tmpdir() || /^(\.|\/|\/usr(\/.*)?|\/(home|tmp|var|opt))$/.test(folder)
  );
}
