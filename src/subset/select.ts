/** Applies a subset to the items of a file, before its probes are placed. */
import { posix } from 'node:path';
import { hashSource } from '../data/hash.js';
import { UNMEASURED } from '../data/plan.js';
import { remap } from '../data/source-maps/remap.js';
import { forEachItem, type ItemPlace, type StoredFile } from '../data/stored-plan.js';
import { type LineRange, loadSubset, type Subset } from './subset.js';

type Wants = (item: ItemPlace) => boolean;

/**
 * Overwrites with `UNMEASURED` the fact of each item that the subset does not ask for. The facts may be
 * anything so far, such as the numbers of blocks. Returns those of the items that remain.
 */
export function selectItems(subsetFile: string, file: StoredFile): number[] {
  const subset = loadSubset(subsetFile);
  const wants = file.sourceMap ? throughMap(subset, file) : wantsIn(subset, file.path, file.sourceHash);
  const remaining: number[] = [];
  forEachItem(file, (item) => {
    if (wants(item)) remaining.push(item.rows[item.at]);
    else item.rows[item.at] = UNMEASURED;
  });
  return remaining;
}

/** Whether a change lies wholly elsewhere, so that the file need not even be parsed. */
export function isOutsideChange(
  subsetFile: string | undefined,
  { path, sourceMap }: Pick<StoredFile, 'path' | 'sourceMap'>,
): boolean {
  const subset = subsetFile === undefined ? undefined : loadSubset(subsetFile);
  if (subset?.kind !== 'change') return false;
  const paths = sourceMap?.sources.map((source) => posix.join(path, '..', source ?? '')) ?? [path];
  return !paths.some((source) => Object.hasOwn(subset.files, source));
}

/** An item is part of a change if it starts on a changed line, or is an arm of a branch that does. */
export function isChanged(ranges: LineRange[], lines: number[]): boolean {
  return lines.some((line) => {
    let [low, high] = [0, ranges.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ranges[middle][1] < line) low = middle + 1;
      else high = middle;
    }
    return low < ranges.length && ranges[low][0] <= line;
  });
}

/** Names an item by its place in its source. */
export function itemKey({ kind, span, branch }: Pick<ItemPlace, 'kind' | 'span' | 'branch'>): string {
  return branch ? `${branch.type} ${branch.span} ${branch.arm} ${span}` : `${kind[0]} ${span}`;
}

export function startLines({ span, branch }: Pick<ItemPlace, 'span' | 'branch'>): number[] {
  return branch ? [span[0], branch.span[0]] : [span[0]];
}

function wantsIn({ kind, files }: Subset, path: string, hash: string | undefined): Wants {
  if (!Object.hasOwn(files, path)) return () => kind === 'uncovered';
  if (kind === 'change') return (item) => isChanged(files[path], startLines(item));
  const earlier = files[path];
  if (hash && earlier.hash && hash !== earlier.hash) return () => true;
  const seen = new Set(earlier.seen);
  return (item) => !seen.has(itemKey(item));
}

/** An item of generated code is wanted if the item of a source that it answers for is. */
function throughMap(subset: Subset, file: StoredFile): Wants {
  const { statements, functions, arms } = file;
  const numbered = { ...file, statements: [...statements], functions: [...functions], arms: [...arms] };
  forEachItem(numbered, ({ rows, at, index }) => (rows[at] = index));
  const remapping = remap(numbered);
  const { sources, sourcesContent } = file.sourceMap!;
  const wanted = new Set<number>();
  for (const [source, items] of remapping.bySource) {
    const path = posix.join(file.path, '..', sources[source]!);
    const content = sourcesContent?.[source];
    const hash = path === file.path ? file.sourceHash : content ? hashSource(content) : undefined;
    const wants = wantsIn(subset, path, hash);
    forEachItem(items, (item) => wants(item) && wanted.add(item.rows[item.at]));
  }
  const generated = remapping.originsOf(wanted);
  return ({ index }) => generated.has(index);
}
