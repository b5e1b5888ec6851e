/** From the value of `--diff` to the changed lines. */
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toProjectPath } from '../../data/paths.js';
import { readTextIfPresent } from '../../data/text.js';
import { MincovError } from '../../errors.js';
import type { Change, LineRange } from '../subset.js';
import { readPatchFile } from './patch-file.js';
import type { AddedLines } from './patch.js';
import { findRepository, Repository } from './repository.js';

const WHOLE_FILE: LineRange = [1, 2 ** 30];

/** `given` is a ref or a patch file. Throws a `MincovError`, with the remedy, if the change cannot be known. */
export function readChange(given: string, root: string): Change {
  const files = [...findChanges(given, root)]
    .filter(([, added]) => added?.size !== 0)
    .map(([file, added]): [string, LineRange[]] => [
      toProjectPath(root, file),
      added ? toRanges(asJavaScriptCounts([...added.keys()], file)) : [WHOLE_FILE],
    ]);
  return { kind: 'change', files: Object.fromEntries(files.sort(([a], [b]) => (a < b ? -1 : 1))) };
}

function findChanges(given: string, root: string): Map<string, AddedLines | undefined> {
  const ref = given.replace(/\.\.\.(HEAD)?$/, '');
  const patchFile = [resolve(given), resolve(root, given)].find(isReadable);
  const repository = patchFile ? findRepository(root) : new Repository(root);
  // The ref comes first: a C project may well build a program called `main`.
  const commit = repository?.commitOf(ref);
  if (!commit && patchFile)
    return readPatchFile(patchFile, [...new Set([repository?.top ?? root, root, process.cwd()])]);
  if (!commit) throw unknownRef(repository!, ref);
  const base = repository!.mergeBase(commit);
  if (!base) throw noMergeBase(repository!, ref);
  const changes = [...repository!.changesSince(base)];
  return new Map(changes.map(([path, added]) => [join(repository!.top, path), added]));
}

function isReadable(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

const UNSHALLOW = '`git fetch --unshallow`, or `fetch-depth: 0` for actions/checkout';

function unknownRef(repository: Repository, ref: string): MincovError {
  const name = ref.replace(/^origin\//, '');
  const twin = { main: 'master', master: 'main' }[name];
  const near = [`origin/${name}`, name, twin, twin && `origin/${twin}`].find(
    (other) => other && repository.commitOf(other),
  );
  const fetch = `Check the name, or fetch it: git fetch origin ${name}:refs/remotes/origin/${name}`;
  const shallow = repository.isShallow()
    ? ` This clone is shallow, and needs its history too: ${UNSHALLOW}.`
    : '';
  const remedy = near ? `Did you mean --diff ${near}?` : `${fetch}${shallow && `.${shallow}`}`;
  return new MincovError(
    'unknown-ref',
    `--diff ${ref} names neither a commit in ${repository.top} nor a patch file. ${remedy}`,
  );
}

function noMergeBase(repository: Repository, ref: string): MincovError {
  const message = repository.isShallow()
    ? `This clone is shallow, and lacks the merge base of HEAD and ${ref}. Fetch the history: ${UNSHALLOW}.`
    : `HEAD and ${ref} have no commit in common. Give --diff the branch that this one started from, or a patch file.`;
  return new MincovError('no-merge-base', message);
}

const OTHER_LINE_END = /\r(?!\n|$)|[\u2028\u2029]/g;

/** Git ends a line only at a line feed. JavaScript has three more ways. */
function asJavaScriptCounts(lines: number[], file: string): number[] {
  const text = /\.[cm]?[jt]sx?$/.test(file) ? (readTextIfPresent(file) ?? '') : '';
  if (text.search(OTHER_LINE_END) < 0) return lines;
  const changed = new Set(lines);
  let next = 1;
  return text.split('\n').flatMap((line, index) => {
    const parts = line.split(OTHER_LINE_END).map(() => next++);
    return changed.has(index + 1) ? parts : [];
  });
}

function toRanges(lines: number[]): LineRange[] {
  const ranges: LineRange[] = [];
  for (const line of lines) {
    const last = ranges.at(-1);
    if (last?.[1] === line - 1) last[1] = line;
    else ranges.push([line, line]);
  }
  return ranges;
}
