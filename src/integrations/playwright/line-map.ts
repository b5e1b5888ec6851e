/** A source map for a script whose lines a dev server kept in place, as Vite does when it only rewrites imports. */
import { encodedMappings, type SourceMapSegment, TraceMap } from '@jridgewell/trace-mapping';

interface Token {
  text: string;
  column: number;
}

const TOKEN = /[\w$]+|\s+|"[^"\s]*"|'[^'\s]*'|[^]/g;
/** The most pairs of tokens that are compared in one line. */
const MAX_COMPARISONS = 4_000_000;

/** The `mappings` from `served` to `source`. Undefined unless the one is the other with a few edits. */
export function mapLineByLine(served: string, source: string): string | undefined {
  const [servedLines, sourceLines] = [served, source].map((text) =>
    text.trimEnd().split(/\r?\n/).map(tokensOf),
  );
  if (servedLines.length !== sourceLines.length) return undefined;
  const mappings = servedLines.map((tokens, line) => {
    const twins = pairTokens(tokens, sourceLines[line]);
    // What the server added maps nowhere, so it adds no item to the report.
    return tokens.map(({ column }, at): SourceMapSegment =>
      twins[at] ? [column, 0, line, twins[at].column] : [column],
    );
  });
  const paired = mappings.flat().filter((segment) => segment.length > 1).length;
  if (2 * paired < sourceLines.flat().length) return undefined;
  return encodedMappings(new TraceMap({ version: 3, sources: [''], names: [], mappings }));
}

function tokensOf(line: string): Token[] {
  return Array.from(line.matchAll(TOKEN), ({ 0: text, index: column }) => ({ text, column }));
}

/** For each served token, its twin in a longest common subsequence. Later ones win, since servers add at the start. */
function pairTokens(served: Token[], source: Token[]): (Token | undefined)[] {
  const twins: (Token | undefined)[] = [];
  let [left, right] = [served.length, source.length];
  const isSame = (): boolean => served[left - 1].text === source[right - 1].text;
  while (left > 0 && right > 0 && isSame()) twins[--left] = source[--right];
  if (left * right > MAX_COMPARISONS) return twins;
  const lengths = commonLengths(served.slice(0, left), source.slice(0, right));
  while (left > 0 && right > 0) {
    if (isSame()) twins[--left] = source[--right];
    else if (lengths[left][right - 1] >= lengths[left - 1][right]) right--;
    else left--;
  }
  return twins;
}

/** The length of the longest common subsequence, for each pair of beginnings. */
function commonLengths(one: Token[], other: Token[]): Uint16Array[] {
  const rows = [new Uint16Array(other.length + 1)];
  for (const { text } of one) {
    const [above, row] = [rows.at(-1)!, new Uint16Array(other.length + 1)];
    other.forEach(
      (token, at) => (row[at + 1] = token.text === text ? above[at] + 1 : Math.max(row[at], above[at + 1])),
    );
    rows.push(row);
  }
  return rows;
}
