/**
 * The first line of a long `assert!(` or `ensure!(` holds only the code for a failure, while its test stands on
 * a later one. So the line that opens a macro ran if any line of its arguments did.
 */
import type { Item } from '../../compiled/items.js';
import { endOfGroup, type SourceCode } from './source-code.js';

const MACRO_CALL = /\w!\s*[({]/g;

export function creditMacroCalls(lines: Map<number, Item>, code: SourceCode): void {
  const credits = Array.from(lines.values(), (item): [Item, number[]] => {
    const count = lastLineOfMacros(code, item.line) - item.line;
    const later = Array.from({ length: count }, (_, at) => lines.get(item.line + 1 + at));
    return [item, later.flatMap((it) => it?.blocks ?? [])];
  });
  for (const [{ blocks }, nodes] of credits) for (const node of nodes) blocks.push(node);
}

function lastLineOfMacros(code: SourceCode, line: number): number {
  const start = code.offsetOf({ line, column: 0 });
  const ends = Array.from(code.restOfLine(start).matchAll(MACRO_CALL), ({ index }) =>
    endOfGroup(code.text, start + index),
  );
  return ends.length > 0 ? Math.max(line, code.placeOf(Math.max(...ends) - 1, line).line) : line;
}
