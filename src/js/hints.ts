/** Ignore hints. Istanbul's apply to the node that follows; c8's and Node's apply to lines, except in Vitest. */
import type { Comment, Program, Span } from 'oxc-parser';
import type { Lines } from './lines.js';
import type { IgnoreNext } from './options.js';
import { nodeAt } from './tree.js';
import { skipTrivia } from './trivia.js';

export type NodeHint = 'next' | 'if' | 'else';

/** Matches any text that may hold a hint. */
export const MAY_HOLD_HINTS = /(?:istanbul|[cv]8)\s+ignore|node:coverage/;

const FILE_HINT = /^\s*(?:istanbul|[cv]8|node:coverage)\s+ignore\s+file(?=\W|$)/;
const NODE_HINT =
  /^\s*(?:istanbul\s+ignore\s+(next)|(?:istanbul|[cv]8|node:coverage)\s+ignore\s+(if|else))(?=\W|$)/;
const LINES_HINT = /^\s*(?:[cv]8|node:coverage)\s+ignore\s+next(?:\s+(\d+))?(?=\W|$)/;
const START_HINT =
  /^\s*(?:(?:istanbul|[cv]8|node:coverage)\s+ignore\s+start|node:coverage\s+disable)(?=\W|$)/;
const STOP_HINT = /^\s*(?:(?:istanbul|[cv]8|node:coverage)\s+ignore\s+stop|node:coverage\s+enable)(?=\W|$)/;

interface Attachment {
  hint: NodeHint;
  /** The outermost node that starts there, which is the first to ask. */
  owner?: Span;
}

export class Hints {
  ignoresFile = false;
  /** By the offset of the token that follows the comment. */
  readonly attachments = new Map<number, Attachment>();
  /** Per offset: 1 if an item that starts there is left out. */
  private ignored: Uint8Array | undefined;
  private readonly source: string;

  constructor(source: string) {
    this.source = source;
  }

  attach(offset: number, hint: NodeHint): void {
    const attachment = { hint };
    this.attachments.set(offset, attachment);
    // Locations leave out parentheses, so the node may start inside them.
    while (this.source[offset] === '(') {
      offset = skipTrivia(this.source, offset + 1);
      this.attachments.set(offset, attachment);
    }
  }

  ignoreRange(start: number, end: number): void {
    (this.ignored ??= new Uint8Array(this.source.length + 1)).fill(1, start, end);
  }

  ignoresOffset(offset: number): boolean {
    return this.ignored !== undefined && this.ignored[offset] === 1;
  }

  hintFor(node: Span): NodeHint | undefined {
    if (this.attachments.size === 0) return undefined;
    const attachment = this.attachments.get(node.start);
    return attachment && (attachment.owner ??= node) === node ? attachment.hint : undefined;
  }
}

/** After code on the same line, a hint without a count applies to that line alone. */
function countIgnoredLines(count: string | undefined, textBefore: string): number {
  if (count !== undefined) return Number(count);
  return /\w/.test(textBefore) ? 0 : 1;
}

/** A source that only embeds a script has no tree. */
export interface Commented {
  comments: Pick<Comment, 'value' | 'start' | 'end'>[];
  program?: Program;
}

/** Unlike Istanbul's hint, this one holds for every kind of node. */
function ignoreNode(hints: Hints, source: string, program: Program | undefined, offset: number): void {
  if (!program) return hints.attach(offset, 'next');
  const node = nodeAt(program, source, offset);
  if (node) hints.ignoreRange(offset, node.end);
}

export function readHints(
  source: string,
  { comments, program }: Commented,
  lines: Lines,
  ignoreNext: IgnoreNext = 'line',
): Hints {
  const hints = new Hints(source);
  let disabledFrom: number | undefined;
  for (const { value, start, end } of comments) {
    if (!MAY_HOLD_HINTS.test(value)) continue;
    const lineStart = lines.startOf(lines.lineOf(start));
    const nodeHint = NODE_HINT.exec(value);
    const linesHint = LINES_HINT.exec(value);
    if (nodeHint) {
      hints.attach(skipTrivia(source, end), (nodeHint[1] ?? nodeHint[2]) as NodeHint);
    } else if (linesHint) {
      if (ignoreNext === 'node') ignoreNode(hints, source, program, skipTrivia(source, end));
      if (ignoreNext === 'node' && linesHint[1] === undefined) continue;
      const count = countIgnoredLines(linesHint[1], source.slice(lineStart, start));
      hints.ignoreRange(lineStart, lines.startOf(lines.lineOf(end) + count + 1));
    } else if (START_HINT.test(value)) {
      disabledFrom ??= lineStart;
    } else if (STOP_HINT.test(value) && disabledFrom !== undefined) {
      hints.ignoreRange(disabledFrom, lines.startOf(lines.lineOf(end) + 1));
      disabledFrom = undefined;
    } else if (FILE_HINT.test(value)) {
      hints.ignoresFile = true;
    }
  }
  if (disabledFrom !== undefined) hints.ignoreRange(disabledFrom, source.length);
  return hints;
}
