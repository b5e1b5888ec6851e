/** Turns a source map into items. Its one generated line has the module's byte offsets as columns. */
import { dirname } from 'node:path';
import { decodedMappings, type SourceMapSegment, TraceMap } from '@jridgewell/trace-mapping';
import type { Sources } from '../../compiled/sources.js';
import type { SourceMap } from '../../data/plan.js';
import type { Extent } from '../binary/reader.js';
import { CodeItems } from './code-items.js';

/** Undefined for a map that does not fit the module. */
export function readMappedItems(
  map: SourceMap,
  moduleFile: string,
  code: Extent,
  sources: Sources,
): CodeItems | undefined {
  const found = map.sources.map((path, index) => {
    const text = map.sourcesContent?.[index];
    const embeddedText = typeof text === 'string' ? text : undefined;
    return path === null ? undefined : sources.find({ path, buildFolder: dirname(moduleFile), embeddedText });
  });
  const [segments = []]: readonly SourceMapSegment[][] = decodedMappings(
    new TraceMap({ version: 3, sources: [], names: [], mappings: map.mappings }),
  );
  if (segments.some(([offset]) => offset < code.start || offset > code.end)) return undefined;
  const items = new CodeItems();
  segments.forEach((segment, at) => {
    if (segment.length === 1) return;
    const [start, index, line, column] = segment;
    items.described.push({ start, end: start + 1 });
    const source = found[index];
    if (!source || line < 0) return;
    // Maps leave out the code that has no line, so a mapping is not trusted beyond its own block.
    const end = segments[at + 1]?.[0] ?? code.end;
    items.addPlaced({ start, end, source, line: line + 1, column: column + 1, spansBlocks: false });
  });
  return items;
}
