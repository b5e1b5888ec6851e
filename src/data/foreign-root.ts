/** Istanbul JSON names files by absolute paths, often of another checkout, machine or operating system. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { hashSource } from './hash.js';
import { isOutsideProject, toProjectPath } from './paths.js';
import { readTextIfPresent } from './text.js';

/** The project path of each. A path with no counterpart under the root keeps pointing where it did. */
export function localizePaths(paths: string[], root: string): Map<string, string> {
  const local = new Map<string, string>();
  let foreign: { path: string; posix: string; roots: string[] }[] = [];
  for (const path of paths) {
    const posix = path.replaceAll('\\', '/');
    const isOtherSystem = /^[a-z]:\//i.test(posix) && process.platform !== 'win32';
    const own = isOtherSystem ? posix : toProjectPath(root, resolve(root, posix));
    local.set(path, own);
    // One checkout may lie inside another, so a path under the root counts as ours only if it exists.
    if (isOutsideProject(own) || !existsSync(join(root, own))) {
      foreign.push({ path, posix, roots: possibleRoots(posix, root) });
    }
  }
  const chosen: string[] = [];
  for (let best; (best = mostFrequent(foreign.flatMap(({ roots }) => roots))) !== undefined;) {
    const foreignRoot = best;
    // A file deleted here must not pass for one of the same name nearer the root.
    const isNested = chosen.some((earlier) => foreignRoot.startsWith(earlier));
    chosen.push(foreignRoot);
    const isUnder = ({ posix, roots }: (typeof foreign)[number]): boolean =>
      roots.includes(foreignRoot) || (foreignRoot !== '/' && posix.startsWith(foreignRoot));
    if (!isNested || chosen[0] === '/') {
      for (const { path, posix } of foreign.filter(isUnder)) local.set(path, posix.slice(foreignRoot.length));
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
    const ours = join(root, posix.slice(slash + 1));
    if (!existsSync(ours)) continue;
    // A file that exists here too is a copy of ours only if it reads the same.
    if (theirs === undefined || hashSource(theirs) === hashSource(readTextIfPresent(ours) ?? '')) {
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
