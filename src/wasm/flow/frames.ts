import { Op } from '../binary/opcodes.js';

/** An open `block`, `loop`, `if`, `try` or `try_table`, or the function itself. */
export interface Frame {
  op: Op;
  loopDepth: number;
  /** For a loop: where it starts, and the block that a branch to it reaches. */
  offset: number;
  loopHeader: number;
  /** Edges to the code after the `end`. */
  arrivals: number[];
  /** For an `if`: the edge taken when the condition is false, until an `else` takes it over. */
  skips: number[];
  /** The innermost `try` or `try_table` that gets an exception thrown here. */
  catcher: Frame | undefined;
  /** For a `try` or a `try_table`: the blocks whose exceptions it gets. */
  throwers: number[];
  /** For a `try_table`: where its handlers branch to. */
  handlers: Frame[];
  catchesAll: boolean;
}

export function newFrame(op: Op, parent?: Frame): Frame {
  const frame: Frame = {
    op,
    loopDepth: (parent?.loopDepth ?? 0) + (op === Op.Loop ? 1 : 0),
    offset: -1,
    loopHeader: -1,
    arrivals: [],
    skips: [],
    catcher: parent?.catcher,
    throwers: [],
    handlers: [],
    catchesAll: false,
  };
  if (op === Op.Try || op === Op.TryTable) frame.catcher = frame;
  return frame;
}

/** Uses up both lists. Moving the shorter one keeps deep nests from taking quadratic time. */
export function merge(one: number[], other: number[]): number[] {
  if (one.length < other.length) return merge(other, one);
  for (const entry of other) one.push(entry);
  return one;
}
