/**
 * *Tooling* is what belongs to a test runner and not to the program: tests, set-up files, transformers, configs.
 * Node's hooks leave it alone in the runner's processes. A plan with no items names it, so that `--all` does not
 * take it for source that never ran. A file that tests load as source is reported all the same.
 */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, normalize, sep } from 'node:path';
import type { Settings } from '../config/settings.js';
import { planId } from '../data/hash.js';
import { isOutsideProject, toProjectPath } from '../data/paths.js';
import { PLAN_FORMAT, PLAN_VERSION } from '../data/plan.js';
import { noItems, type StoredPlan } from '../data/stored-plan.js';
import { saveIdlePlans } from './command-data.js';

const LEAVES_ALONE = Symbol.for('mincov.leavesAlone');

/** What the runner is busy with. While it is `compiling`, macros may load any part of the program. */
type Phase = 'starting' | 'compiling' | 'running';

export class Tooling {
  phase: Phase = 'running';
  readonly #settings: Settings;
  readonly #named = new Set<string>();
  readonly #folders = new Set<string>();
  readonly #listed = new Set<string>();

  private constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** There is one for each process, however many copies of this module it holds. */
  static of(settings: Settings): Tooling {
    const known: Tooling | undefined = Reflect.get(process, LEAVES_ALONE)?.tooling;
    if (known) return known;
    const tooling = new Tooling(settings);
    const value = Object.assign((file: string) => tooling.claims(file), { tooling });
    Object.defineProperty(process, LEAVES_ALONE, { value, configurable: true });
    return tooling;
  }

  /** Takes a configuration's values as they are, and passes over those that are no paths in the project. */
  name(values: unknown[]): void {
    const files = ownFiles(values);
    for (const file of files) this.#named.add(file);
    this.#list(files);
  }

  /** For tools that run outside the tests. What they load from their own folders is tooling too. */
  nameWithHelpers(values: unknown[]): void {
    this.name(values);
    for (const file of ownFiles(values)) this.#folders.add(dirname(file));
  }

  /** For what tooling imports. With `include`, the user has said what is source. */
  addHelpers(values: unknown[]): void {
    if (this.#settings.include.length === 0) this.#list(ownFiles(values));
  }

  isNamed(file: string): boolean {
    return this.#named.has(normalize(file));
  }

  /** For a file that the runner loads outside the tests. */
  claims(file: string): boolean {
    if (this.isNamed(file) || this.phase === 'compiling') return true;
    if (this.#settings.include.length > 0) return false;
    const isHelper = this.phase === 'starting' || this.#isBesideTool(normalize(file));
    if (isHelper) this.addHelpers([file]);
    return isHelper;
  }

  /** Work that returns a promise lasts until that settles. */
  during<Result>(phase: Phase, work: () => Result): Result {
    const end = (): void => void (this.phase = 'running');
    let result: Result | undefined;
    this.phase = phase;
    try {
      return (result = work());
    } finally {
      if (result instanceof Promise) result.then(end, end);
      else end();
    }
  }

  /** Below the top of a package lies the program. */
  #isBesideTool(file: string): boolean {
    const holds = (folder: string): boolean =>
      file.startsWith(folder + sep) &&
      !(this.#settings.root + sep).startsWith(folder + sep) &&
      !existsSync(join(folder, 'package.json'));
    return this.#folders.has(dirname(file)) || [...this.#folders].some(holds);
  }

  #list(files: string[]): void {
    const { root, dataDir, allowExternal } = this.#settings;
    const paths = [...new Set(files)]
      .map((file) => toProjectPath(root, file))
      .filter((path) => !this.#listed.has(path) && (allowExternal || !isOutsideProject(path)));
    for (const path of paths) this.#listed.add(path);
    if (paths.length > 0) saveIdlePlans(dataDir, [toolingPlan(paths.sort())]);
  }
}

/** For a runner that is not kept from running these with probes. */
export function saveSetUpFiles(files: string[], { root, dataDir }: Settings): void {
  const paths = files.map((file) => toProjectPath(root, file));
  saveIdlePlans(dataDir, [toolingPlan(paths, { isNeverSource: true })]);
}

export function toolingPlan(
  paths: string[],
  marks: Pick<StoredPlan, 'ignoresNodes' | 'isNeverSource'> = {},
): StoredPlan {
  return {
    format: PLAN_FORMAT,
    version: PLAN_VERSION,
    id: planId('tooling', [paths, marks]),
    tooling: true,
    ...marks,
    probes: 0,
    rules: [],
    files: paths.map((path) => ({ path, ...noItems() })),
  };
}

export function ownFiles(values: unknown[]): string[] {
  return values
    .flat()
    .filter((value): value is string => typeof value === 'string' && isAbsolute(value))
    .filter((file) => !/[\\/]node_modules[\\/]/.test(file))
    .map((file) => normalize(file));
}
