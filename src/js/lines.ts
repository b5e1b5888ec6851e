import type { Span } from '../data/plan.js';

function findLineStarts(text: string): number[] {
  const starts = [0];
  if (/\r(?!\n)|[\u2028\u2029]/.test(text)) {
    for (const end of text.matchAll(/\r\n?|[\n\u2028\u2029]/g)) starts.push(end.index + end[0].length);
  } else {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  }
  return starts;
}

/** Converts between offsets and positions. Lines count from 1 and columns from 0, in UTF-16 units. */
export class Lines {
  /** Ends with one start past the text, so that every line has a next one. */
  private readonly starts: number[];

  constructor(text: string) {
    this.starts = findLineStarts(text);
    this.starts.push(text.length + 1);
  }

  /** Lines past the end start just past the text. */
  startOf(line: number): number {
    return this.starts[Math.min(line, this.starts.length) - 1];
  }

  lineOf(offset: number): number {
    const { starts } = this;
    let low = 1;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (offset < starts[middle]) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  span(start: number, end: number): Span {
    const { starts } = this;
    const startLine = this.lineOf(start);
    const endLine = end < starts[startLine] ? startLine : this.lineOf(end);
    return [startLine, start - starts[startLine - 1], endLine, end - starts[endLine - 1]];
  }
}
