/**
 * A *subset* says which items get probes: those of a change, or those that earlier data has not seen run. It
 * is a file named by its own hash, so its path is all that another process needs, and its name is a cache key.
 */
import { basename, join } from 'node:path';
import { checkFormat, parseJson, SUBSET_FORMAT } from '../data/formats.js';
import { hashSource } from '../data/hash.js';
import { PARTIAL_PLAN_VERSION, type Plan } from '../data/plan.js';
import { createDataFolder, writeAtomically } from '../data/store.js';
import { readText } from '../data/text.js';

/** Both ends count. */
export type LineRange = [first: number, last: number];

/** Paths are from the project root. */
export type Subset = Change | Uncovered;

export interface Change {
  kind: 'change';
  /** The added and edited lines, in order. */
  files: Record<string, LineRange[]>;
}

export interface Uncovered {
  kind: 'uncovered';
  /** `seen` has the `itemKey` of each item that ran, in the text that has this hash. */
  files: Record<string, { hash?: string; seen: string[] }>;
}

const loaded = new Map<string, Subset>();

/** Returns the file's path. */
export function saveSubset(dataDir: string, subset: Subset): string {
  const json = JSON.stringify({ format: SUBSET_FORMAT, version: 1, ...subset });
  const file = join(dataDir, 'subsets', `${hashSource(json)}.json`);
  createDataFolder(dataDir);
  writeAtomically(file, json);
  loaded.set(file, subset);
  return file;
}

export function loadSubset(file: string): Subset {
  if (!loaded.has(file)) loaded.set(file, checkFormat(parseJson(readText(file), file), SUBSET_FORMAT, file));
  return loaded.get(file)!;
}

/** What a subset adds to the options that make a plan's id. */
export function subsetKey(file: string | undefined): string[] {
  return file ? [basename(file)] : [];
}

/** The keys that mark a plan as made for this subset. */
export function subsetMark(file: string | undefined): Partial<Pick<Plan, 'version' | 'subset'>> {
  return file ? { version: PARTIAL_PLAN_VERSION, subset: loadSubset(file).kind } : {};
}
