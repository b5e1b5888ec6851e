/** Restates plans that were made under another root in terms of ours. */
import { existsSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import type { Warn } from '../errors.js';
import { describes, HomeFinder } from './find-home.js';
import { planId } from './hash.js';
import type { StoredHits } from './hits.js';
import { readOrigins } from './origins.js';
import { isForeignDrive, toProjectPath } from './paths.js';
import type { StoredPlan } from './stored-plan.js';
import { listSome } from './text.js';

/** One for each origin of a data folder. Undefined stands for one that is not here. */
export type Homes = (string | undefined)[];

/** Empty if the folder names no origin. */
export function homesOf(dataDir: string, finder: HomeFinder, warn: Warn): Homes {
  return [...new Set(readOrigins(dataDir, warn).map((origin) => finder.byOrigin(dataDir, origin)))].sort();
}

/** For a report straight from a data folder, which may have been filled under another root. */
export function* rehomeAll(
  hits: Iterable<StoredHits>,
  dataDir: string,
  root: string,
  warn: Warn,
): Generator<StoredHits> {
  const homes = homesOf(dataDir, new HomeFinder(root, warn), warn);
  for (const planHits of hits) yield* rehome(planHits, homes, root, warn);
}

/** Nothing, if it is not known whose hits these are. */
export function rehome({ plan, fired }: StoredHits, homes: Homes, root: string, warn: Warn): StoredHits[] {
  // Istanbul JSON is placed by its full paths.
  if (plan.imported || homes.length === 0) return [{ plan, fired }];
  const home = homes.length === 1 ? homes[0] : chooseHome(plan, homes, root, warn);
  return home === undefined ? [] : [{ plan: movePlan(plan, home, root), fired }];
}

/** The id that a plan has once it is moved. */
export function movedId(id: string, home: string): string {
  return home === '' ? id : planId(id, home);
}

/** Several packages have saved to one folder, or their folders were copied over one another. */
function chooseHome(plan: StoredPlan, homes: Homes, root: string, warn: Warn): string | undefined {
  const known = homes.filter((home) => home !== undefined);
  const fitting = known.filter((home) => describes(plan, join(root, home)));
  if (fitting.length === 0) {
    const holder = known.find((home) => plan.files.some(({ path }) => existsSync(join(root, home, path))));
    return known.length < homes.length ? undefined : (holder ?? known[0]);
  }
  if (fitting.length === 1 || plan.tooling) return fitting[0];
  const paths = listSome(fitting.map((home) => posix.join(home, plan.files[0].path)));
  warn({
    code: 'homeless-data',
    message: `Hits in a data folder of several packages fit ${paths} alike. They are left out. Give each package a data folder of its own, and merge those.`,
  });
  return undefined;
}

function movePlan(plan: StoredPlan, home: string, root: string): StoredPlan {
  // A package may have run with the monorepo's root as its own.
  const isRooted = ({ path }: { path: string }): boolean =>
    path.startsWith(`${home}/`) && existsSync(join(root, path));
  if (home === '' || (plan.files.length > 0 && plan.files.every(isRooted))) return plan;
  const move = (path: string): string =>
    isForeignDrive(path) ? path : toProjectPath(root, resolve(root, home, path));
  const files = plan.files.map((file) => ({ ...file, path: move(file.path) }));
  return { ...plan, id: movedId(plan.id, home), files };
}
