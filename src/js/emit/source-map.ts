/** Source maps of the edited text. Few runs need one, so the libraries load on demand. */
import { createRequire } from 'node:module';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import type * as MagicString from 'magic-string';
import type { SourceMap } from '../../data/plan.js';
import { Lines } from '../lines.js';
import type { Insertion } from './edits.js';

const require = createRequire(import.meta.filename);

export function mapToText(source: string, insertions: readonly Insertion[], name: string): SourceMap {
  const edited = new (require('magic-string') as typeof MagicString).default(source);
  for (const { offset, text } of insertions) edited.appendLeft(offset, text);
  const { version, names, mappings } = edited.generateMap({ hires: 'boundary' });
  return { version, sources: [name], sourcesContent: [source], names, mappings };
}

/** Makes a map of the text fit the edited text. Lines stay, so this is far cheaper than composing two maps. */
export function shiftMap(source: string, insertions: readonly Insertion[], map: SourceMap): SourceMap {
  const tracing = require('@jridgewell/trace-mapping') as typeof TraceMapping;
  const lines = new Lines(source);
  const decoded = tracing.decodedMappings(new tracing.TraceMap(map as TraceMapping.EncodedSourceMap));
  let next = 0;
  decoded.forEach((segments, index) => {
    const start = lines.startOf(index + 1);
    const last = lines.startOf(index + 2) - 1;
    while (next < insertions.length && insertions[next].offset < start) next++;
    let added = 0;
    for (const segment of segments) {
      const offset = Math.min(start + segment[0], last);
      while (next < insertions.length && insertions[next].offset <= offset)
        added += insertions[next++].text.length;
      segment[0] += added;
    }
  });
  const shifted = tracing.presortedDecodedMap({ ...map, mappings: decoded } as TraceMapping.DecodedSourceMap);
  return { ...map, mappings: tracing.encodedMappings(shifted) };
}
