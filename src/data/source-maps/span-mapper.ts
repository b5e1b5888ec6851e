/** Maps a span of generated code back to its source. Locations come out as Istanbul's do. */
import { createRequire } from 'node:module';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { END_OF_LINE } from '../formats.js';
import type { SourceMap, Span } from '../plan.js';

/** A place in a source. The line counts from 1. */
interface Origin {
  source: number;
  line: number;
  column: number;
}

interface Mapped {
  source: number;
  loc: Span;
  isEndGuessed: boolean;
}

export type SpanMapper = (span: Span) => Mapped | undefined;

export function createSpanMapper(map: SourceMap): SpanMapper {
  // Loaded here, because most runs have no source map.
  const tracing: typeof TraceMapping = createRequire(import.meta.filename)('@jridgewell/trace-mapping');
  const { LEAST_UPPER_BOUND, GREATEST_LOWER_BOUND } = tracing;
  // Indexes stand in for the names, which the library would resolve as URLs. A repeated name is one source.
  const firstIndex = new Map(map.sources.map((name, index) => [name, index] as const).reverse());
  const sources = map.sources.map((name) => (name === null ? '' : String(firstIndex.get(name))));
  const trace = new tracing.TraceMap({ version: 3, sources, names: [], mappings: map.mappings });

  const lookUp = (line: number, column: number, bias: TraceMapping.Bias): Origin | undefined => {
    const found = tracing.originalPositionFor(trace, { line, column, bias });
    return found.source
      ? { source: Number(found.source), line: found.line, column: found.column }
      : undefined;
  };
  const originOf = (line: number, column: number): Origin | undefined =>
    lookUp(line, column, GREATEST_LOWER_BOUND) ?? lookUp(line, column, LEAST_UPPER_BOUND);

  /** A map gives only starts, so a token ends where the next mapped token of its source line starts. */
  const findEnd = ({ source, line, column }: Origin): Origin => {
    const needle = { source: String(source), line, column: column + 1, bias: LEAST_UPPER_BOUND } as const;
    for (const next of tracing.allGeneratedPositionsFor(trace, needle)) {
      const origin = lookUp(next.line, next.column, GREATEST_LOWER_BOUND);
      if (origin?.line === line) return origin;
    }
    return { source, line, column: END_OF_LINE };
  };
  // A macro or an inlined function puts one token in thousands of places, and each search lists them all.
  const ends = new Map<string, Origin>();
  const endOf = (token: Origin): Origin => {
    const key = `${token.source}:${token.line}:${token.column}`;
    if (!ends.has(key)) ends.set(key, findEnd(token));
    return ends.get(key)!;
  };

  let lastMappedLines: number[] | undefined;
  /** The last line up to this one whose end has an origin, or 0. */
  const lastMappedLine = (line: number): number => {
    let last = 0;
    lastMappedLines ??= tracing
      .decodedMappings(trace)
      .map((_, index) => (last = originOf(index + 1, END_OF_LINE) ? index + 1 : last));
    return lastMappedLines[Math.min(line, lastMappedLines.length) - 1] ?? 0;
  };

  return ([startLine, startColumn, endLine, endColumn]) => {
    if (startLine < 1 || endLine < 1 || startColumn < 0) return undefined;
    const start = originOf(startLine, startColumn);
    let last = start && originOf(endLine, Math.max(0, endColumn - 1));
    const isEndGuessed = !last;
    // The last line of a template literal may have no mapping, for which nyc loses the whole item.
    if (start && !last && lastMappedLine(endLine - 1) >= startLine)
      last = originOf(lastMappedLine(endLine - 1), END_OF_LINE);
    if (!start || !last) return undefined;
    let end = endOf(last);
    if (end.source !== start.source) return undefined;
    if (end.line === start.line && end.column === start.column) {
      const after = lookUp(endLine, endColumn, LEAST_UPPER_BOUND);
      if (after) end = { ...after, column: after.column - 1 };
    }
    return { source: start.source, loc: [start.line, start.column, end.line, end.column], isEndGuessed };
  };
}
