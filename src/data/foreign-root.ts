/** Istanbul JSON names files by absolute paths, often of another checkout, machine or operating system. */
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { hashSource } from './hash.js';
import { packageName } from './packages.js';
import { isForeignDrive, isOutsideProject, toProjectPath } from './paths.js';
import { readTextIfPresent } from './text.js';

interface ForeignFile {
  path: string;
  posix: string;
  roots: string[];
}

/**
 * The project path of each. The foreign root is the folder from which most of the paths name files of ours,
 * and there may be several. A path under none of them keeps pointing where it did. Two paths become one only
 * if they have the same `shapeOf`: the `index.js` of a sibling package is not ours.
 */
export function localizePaths(
  paths: string[],
  root: string,
  shapeOf: (path: string) => string,
): Map<string, string> {
  const local = new Map<string, string>();
  const owners = new Map<string, string>();
  let foreign: ForeignFile[] = [];
  for (const path of paths) {
    const posix = path.replaceAll('\\', '/');
    const own = isForeignDrive(posix) ? posix : toProjectPath(root, resolve(root, posix));
    local.set(path, own);
    if (isOutsideProject(own)) foreign.push({ path, posix, roots: possibleRoots(posix, root) });
    else owners.set(own, path);
  }
  for (let best; (best = mostFrequent(foreign.flatMap(({ roots }) => roots))) !== undefined;) {
    const prefix = best;
    const isUnder = ({ posix }: ForeignFile): boolean => posix.startsWith(prefix);
    const moves = foreign.filter(isUnder).map(({ path, posix }) => [path, posix.slice(prefix.length)]);
    const sibling = siblingAt(prefix, root);
    if (sibling) for (const [path, own] of moves) local.set(path, `${sibling}/${own}`);
    else if (moves.every(([path, own]) => !owners.has(own) || shapeOf(owners.get(own)!) === shapeOf(path))) {
      for (const [path, own] of moves) {
        local.set(path, own);
        owners.set(own, path);
      }
    }
    foreign = foreign.filter((file) => !isUnder(file));
  }
  return local;
}

/** The folders of this path, each with its slash, from which the rest names a file of our project. */
function possibleRoots(posix: string, root: string): string[] {
  const roots: string[] = [];
  const theirs = readTextIfPresent(resolve(root, posix));
  for (let slash = posix.indexOf('/'); slash >= 0; slash = posix.indexOf('/', slash + 1)) {
    const rest = posix.slice(slash + 1);
    if (isOutsideProject(rest) || !existsSync(join(root, rest))) continue;
    // A file that exists here too is a copy of ours only if it reads the same.
    if (
      theirs === undefined ||
      hashSource(theirs) === hashSource(readTextIfPresent(join(root, rest)) ?? '')
    ) {
      roots.push(posix.slice(0, slash + 1));
    }
  }
  return roots;
}

/** Of equals the shortest, which leaves the longest match. */
function mostFrequent(roots: string[]): string | undefined {
  const votes = new Map<string, number>();
  for (const root of roots) votes.set(root, (votes.get(root) ?? 0) + 1);
  return [...votes].sort(([a, aVotes], [b, bVotes]) => bVotes - aVotes || a.length - b.length)[0]?.[0];
}

/** The path to the package that this foreign root is, if it is not a checkout of ours but its neighbour. */
function siblingAt(foreignRoot: string, root: string): string | undefined {
  const folder = existsSync(foreignRoot) ? foreignRoot : join(root, '..', basename(foreignRoot));
  const [theirs, ours] = [packageName(folder), packageName(root)];
  return theirs && ours && theirs !== ours ? toProjectPath(root, folder) : undefined;
}
