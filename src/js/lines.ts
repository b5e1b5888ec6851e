/** `includes` is many times as fast as a regular expression, and most texts have none of these. */
function hasRareLineBreaks(text: string): boolean {
  return text.includes('\u2028') || text.includes('\u2029') || (text.includes('\r') && /\r(?!\n)/.test(text));
}

function findLineStarts(text: string): number[] {
  const starts = [0];
  if (hasRareLineBreaks(text)) {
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
  /** The line found last. Callers mostly move through the text, so the next is often near it. */
  private latest = 1;

  constructor(text: string) {
    this.starts = findLineStarts(text);
    this.starts.push(text.length + 1);
  }

  /** Lines past the end start just past the text. */
  startOf(line: number): number {
    return this.starts[Math.min(line, this.starts.length) - 1];
  }

  lineOf(offset: number): number {
    return (this.latest = this.search(offset, this.latest));
  }

  /** Adds the line and column of `start`, and then those of `end`. */
  pushSpan(row: number[], start: number, end: number): void {
    const { starts } = this;
    const startLine = this.lineOf(start);
    const endLine = this.search(end, startLine);
    row.push(startLine, start - starts[startLine - 1], endLine, end - starts[endLine - 1]);
  }

  /** Takes time by the logarithm of the distance, if the line is at or after `near`. */
  private search(offset: number, near: number): number {
    const { starts } = this;
    const last = starts.length - 1;
    let low = offset < starts[near - 1] ? 1 : near;
    let high = near;
    for (let step = 1; high < last && offset >= starts[high]; step *= 2) {
      low = high + 1;
      high = Math.min(high + step, last);
    }
    while (low < high) {
      const middle = (low + high) >> 1;
      if (offset < starts[middle]) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
