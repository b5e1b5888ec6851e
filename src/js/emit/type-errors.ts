import type { Analysis } from '../analyze.js';
import type { Edits } from './edits.js';

/**
 * Has TypeScript overlook the line of `offset`, through a comment at the end of the line before. It does
 * nothing where that line may end inside a token or a comment.
 */
export function excuseLine(
  edits: Edits,
  { walk, lines, comments, language, program }: Analysis,
  offset: number,
): void {
  const { source } = walk;
  const lineStart = lines.startOf(lines.lineOf(offset));
  const lineEnd = lineStart - (source[lineStart - 2] === '\r' ? 2 : 1);
  const endsToken = language === 'ts' ? /`|\$\{/ : /[`{<]/;
  if (
    lineEnd <= (program.hashbang?.end ?? -1) ||
    source[lineEnd - 1] === '\\' ||
    endsToken.test(source.slice(lineStart, offset))
  )
    return;
  const comment = commentAround(comments, lineEnd);
  if (comment && comment.end > lineEnd) return;
  // In `// @ts-expect-error`, the user has done the same.
  if (comment?.type === 'Line' && comment.value.includes('@ts-')) return;
  edits.insert(comment?.type === 'Line' ? comment.start : lineEnd, ' /*@ts-ignore*/');
}

function commentAround(comments: Analysis['comments'], offset: number): Analysis['comments'][0] | undefined {
  let [low, high] = [0, comments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (comments[middle].end < offset) low = middle + 1;
    else high = middle;
  }
  return comments[low]?.start < offset ? comments[low] : undefined;
}
