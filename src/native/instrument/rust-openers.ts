/**
 * The first line of a long `assert!(` holds only the code for a failure, and that of a `match` only the tests
 * that come after those of ranges. So a line that opens a macro or a `match` ran if any line inside did.
 */
import type { Item } from '../../compiled/items.js';
import { endOfGroup, type SourceCode } from './source-code.js';

/** Each ends at its bracket. */
const OPENERS = [/\w!\s*(?=[({])/g, /\bmatch\b[^{]*(?=\{)/g];

export function creditOpeners(lines: Map<number, Item>, code: SourceCode): void {
  const credits = Array.from(lines.values(), (item): [Item, number[]] => {
    const count = lastLineInside(code, item.line) - item.line;
    const inside = Array.from({ length: count }, (_, at) => lines.get(item.line + 1 + at));
    return [item, inside.flatMap((it) => it?.blocks ?? [])];
  });
  for (const [{ blocks }, nodes] of credits) for (const node of nodes) blocks.push(node);
}

function lastLineInside(code: SourceCode, line: number): number {
  const start = code.offsetOf({ line, column: 0 });
  const text = code.restOfLine(start);
  const ends = OPENERS.flatMap((opener) =>
    Array.from(text.matchAll(opener), (match) =>
      endOfGroup(code.text, start + match.index + match[0].length),
    ),
  );
  return Math.max(line, ...ends.map((end) => code.placeOf(end - 1, line).line));
}
