/** Insertions into a text, which nest as their spans do. Nothing is ever removed. */

/** At one offset, spans that end there come first, then what stands alone, then spans that start there. */
const enum Phase {
  Close,
  Point,
  Open,
}

export interface Insertion {
  offset: number;
  phase: Phase;
  /** Orders insertions of one phase at one offset. */
  rank: number;
  text: string;
}

/** Ranks for what stands at the same offset as a probe. */
export const BEFORE_PROBES = -1;
export const AFTER_PROBES = 1;

function inTextOrder(a: Insertion, b: Insertion): number {
  return a.offset - b.offset || a.phase - b.phase || a.rank - b.rank;
}

export class Edits {
  private readonly insertions: Insertion[] = [];
  private readonly source: string;

  constructor(source: string) {
    this.source = source;
  }

  insert(offset: number, text: string, rank = 0): void {
    this.insertions.push({ offset, phase: Phase.Point, rank, text });
  }

  /** Inserts a statement, ending the one before it if need be. */
  insertStatement(offset: number, text: string, rank = 0): void {
    const previous = this.source[offset - 1];
    this.insert(offset, previous === ';' || previous === '{' || previous === ':' ? text : `;${text}`, rank);
  }

  wrap(start: number, end: number, open: string, close: string): void {
    this.insertions.push({ offset: start, phase: Phase.Open, rank: -end, text: open });
    this.close(start, end, close);
  }

  /** Adds text at `end`, outside the spans that start after `start`, which may be a fraction. */
  close(start: number, end: number, text: string): void {
    this.insertions.push({ offset: end, phase: Phase.Close, rank: -start, text });
  }

  sorted(): readonly Insertion[] {
    return this.insertions.sort(inTextOrder);
  }

  /** Concatenates by itself, which is faster than magic-string and spares loading it. */
  apply(): string {
    const { source } = this;
    let code = '';
    let done = 0;
    for (const { offset, text } of this.sorted()) {
      code += source.slice(done, offset) + text;
      done = offset;
    }
    return code + source.slice(done);
  }
}
