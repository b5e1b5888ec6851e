/** Orders the outcomes of a decision as the arms of a branch, by where they lie in the text. */
import type { Outline } from '../../compiled/outline.js';
import type { Branch } from '../../data/plan.js';
import type { Extent } from '../binary/reader.js';
import type { PlacedCode } from '../debug/code-items.js';
import { type Construct, findConstruct, restOfBlock } from './constructs.js';
import type { Outcome } from './decisions.js';

export interface Shape {
  type: Branch['type'];
  /** An arm that leads out of its construct is shown at the branch. */
  arms: (Outcome & { isShownThere: boolean })[];
}

/** Undefined for a decision that the user did not write. */
export function findShape(outline: Outline, place: PlacedCode, outcomes: Outcome[]): Shape | undefined {
  const at = outline.offsetOf(place);
  const construct = findConstruct(outline, at, place.source.file.endsWith('.rs'));
  if (!construct) return undefined;
  const { head, body, origin } = construct;
  const offsetOf = (outcome: Outcome): number => {
    const offset = outcome.place.source === place.source ? outline.offsetOf(outcome.place) : at;
    return offset === at ? -1 : offset;
  };
  const distance = (offset: number): number =>
    offset < 0 ? Number.MAX_SAFE_INTEGER : offset - origin + (offset < origin ? outline.code.length : 0);
  const ordered = outcomes.toSorted((one, other) => distance(offsetOf(one)) - distance(offsetOf(other)));
  const isInside = (offset: number): boolean => holds(head, offset) || holds(body, offset);
  // A body that only jumps, as `{ continue }` does in Rust, has no code. What follows it is then the `else`.
  const hasNoCode = construct.kind === 'if' && !ordered.map(offsetOf).some(isInside);
  if (hasNoCode && holds(restOfBlock(outline, body.end + 1), offsetOf(ordered[0]))) ordered.reverse();
  const type = typeOf(construct, ordered.map(offsetOf));
  return {
    type,
    arms: ordered.map((arm) => ({ ...arm, isShownThere: type !== 'if' && isInside(offsetOf(arm)) })),
  };
}

/** Reports call the arms of an `if` "then" and "else", so that type needs the text to show which is which. */
function typeOf({ kind, head, body }: Construct, offsets: number[]): Branch['type'] {
  if (offsets.length > 2 || (kind === 'switch' && offsets.some((offset) => holds(body, offset))))
    return 'switch';
  const [first, second] = offsets;
  const leaves = second >= 0 && !holds(body, second) && !holds(head, second);
  return kind === 'if' && holds(body, first) && leaves ? 'if' : 'cond-expr';
}

function holds({ start, end }: Extent, offset: number): boolean {
  return offset >= start && offset <= end;
}
