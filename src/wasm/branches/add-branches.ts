/**
 * Adds the branches that the user wrote. Optimised code gets none: an optimiser copies a test with its sense
 * reversed, or skips it where it knows the result, and debug information shows neither.
 */
import type { BranchKey } from '../../compiled/items.js';
import { Outline } from '../../compiled/outline.js';
import { findText } from '../../compiled/source-text.js';
import type { Source } from '../../compiled/sources.js';
import type { Analysis, CoveredFunction } from '../analyze.js';
import type { CodeItems, PlacedCode } from '../debug/code-items.js';
import { BlockPlaces } from './block-places.js';
import { type Decision, Decisions } from './decisions.js';
import { findShape, type Shape } from './shape.js';

/** By the place and kind of a decision, and then by where it leads. */
type Ordinals = Map<string, Map<string, number>>;

/** Adds a node to the graph for each edge of an arm. */
export function addBranches({ module, graph, functions }: Analysis, items: CodeItems): void {
  const places = new BlockPlaces(
    items.placed.sort((one, other) => one.start - other.start),
    graph.offsets,
  );
  for (const covered of functions) places.read(module, covered);
  const finder = new Decisions(graph, graph.forks!, places.ofBlock);
  const byFunction = functions.map((covered) =>
    decisionsOf(covered, finder).filter(({ place }) => places.isUnoptimised(place.source)),
  );
  // An arm might have run only in the copy that cannot be followed.
  const doubtful = new Set(
    byFunction.flat().flatMap(({ place, outcomes }) => (outcomes ? [] : keyOf(place))),
  );
  const outlines = new Map<Source, Outline | undefined>();
  for (const decisions of byFunction) {
    const seen: Ordinals = new Map();
    for (const { place, outcomes = [] } of decisions) {
      if (outcomes.length < 2 || doubtful.has(keyOf(place))) continue;
      if (!outlines.has(place.source)) outlines.set(place.source, readOutline(place.source));
      const outline = outlines.get(place.source);
      const shape = outline && findShape(outline, place, outcomes);
      if (!shape) continue;
      const { arms } = items.branch(place.source, branchKey(place, shape, seen));
      shape.arms.forEach(({ edges, place: target, isShownThere }, index) => {
        if (isShownThere) arms[index].place ??= target;
        for (const { fork, edge } of edges) arms[index].blocks.push(graph.splitEdge(fork, edge));
      });
    }
  }
}

function decisionsOf({ blocks }: CoveredFunction, finder: Decisions): Decision[] {
  return Array.from(
    { length: blocks.end - blocks.start },
    (_, at) => finder.at(blocks.start + at) ?? [],
  ).flat();
}

/** Decisions of one function that share a place are copies only if they also lead to the same places. */
function branchKey(place: PlacedCode, { type, arms }: Shape, seen: Ordinals): BranchKey {
  const kind = `${keyOf(place)} ${type} ${arms.length}`;
  const targets = arms.map((arm) => keyOf(arm.place)).join();
  const ordinals = seen.get(kind) ?? new Map<string, number>();
  const nth = ordinals.get(targets) ?? ordinals.size;
  seen.set(kind, ordinals.set(targets, nth));
  return { line: place.line, column: place.column, type, armCount: arms.length, nth };
}

function keyOf({ source, line, column }: PlacedCode): string {
  return `${line} ${column} ${source.file}`;
}

function readOutline(source: Source): Outline | undefined {
  const text = findText(source, 0);
  return typeof text === 'string' ? undefined : new Outline(text.lines);
}
