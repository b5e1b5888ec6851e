/**
 * Paths in plans are relative to the root of the run that made them. An *origin* says which root that was, so
 * that a data folder finds its package wherever it is taken.
 */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MincovError, type Warn } from '../errors.js';
import { listDataFiles, skipIfBad } from './data-folder.js';
import { checkFormat, ORIGIN_FORMAT, parseJson } from './formats.js';
import { hashSource } from './hash.js';
import { findRepository, packageName } from './packages.js';
import { toProjectPath } from './paths.js';
import { createDataFolder, writeAtomically } from './store.js';
import { readText, readTextIfPresent } from './text.js';

export interface Origin {
  /** Absolute, with forward slashes. */
  root: string;
  /** From the root's `package.json`, if it has one. */
  name?: string;
  /** The root's path in its Git repository, if it is in one. */
  place?: string;
}

export function originOf(root: string): Origin {
  const repository = findRepository(root);
  const place = repository && toProjectPath(repository, root);
  return { root: root.replaceAll('\\', '/'), name: packageName(root), place };
}

/** Each origin has a file of its own, so that folders copied over one another keep them all. */
export function markOrigin(dataDir: string, root: string): void {
  const json = JSON.stringify({ format: ORIGIN_FORMAT, version: 1, ...originOf(root) });
  const file = join(dataDir, 'origins', `${hashSource(json)}.json`);
  if (existsSync(file) && readTextIfPresent(file) === json) return;
  createDataFolder(dataDir);
  writeAtomically(file, json);
}

/** None for a folder of version 0.1.0, or one that only received hits. */
export function readOrigins(dataDir: string, warn: Warn): Origin[] {
  return Array.from(listDataFiles(join(dataDir, 'origins'))).flatMap(
    (file) => skipIfBad(warn, () => readOrigin(file)) ?? [],
  );
}

function readOrigin(file: string): Origin {
  const { root, name, place } = checkFormat<Origin>(parseJson(readText(file), file), ORIGIN_FORMAT, file);
  if ([root, name ?? '', place ?? ''].every((value) => typeof value === 'string'))
    return { root, name, place };
  throw new MincovError('bad-data', `${file} is damaged.`);
}
