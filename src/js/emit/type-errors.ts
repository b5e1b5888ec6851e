/** Comments that keep a type checker content with the added code. */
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

/**
 * Code added at `offset` takes the JSDoc of the statement there. A variable or its function may have its own, even in the
 * middle of a line, so it gets a copy.
 */
export function keepJsDoc(edits: Edits, { walk, program, comments }: Analysis, offset: number): void {
  const statement = program.body.find(({ start }) => start === offset);
  const node = statement?.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
  if (walk.options.isTypeScript || node?.type !== 'VariableDeclaration') return;
  const comment = comments.findLast(({ end }) => end <= offset);
  if (comment?.type !== 'Block' || !/^\*[^]*@(?:type|param)\s/.test(comment.value)) return;
  if (/@(?:typedef|callback|import)\b/.test(comment.value)) return;
  const [{ id, init }] = node.declarations;
  const owner = /@type\s/.test(comment.value) || !init ? id : init;
  edits.insert(owner.start, ` /*${comment.value.replace(/[\n\r\u2028\u2029]\s*\*?/g, ' ')} */`);
}
