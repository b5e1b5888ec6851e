/** Turns a source map of any shape into a flat one. */
import { createRequire } from 'node:module';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { isRecord } from '../formats.js';
import type { Source } from './source-finder.js';
import { spellingsOf } from './source-names.js';

export interface FlatMap {
  sources: NamedSource[];
  names: string[];
  mappings: string;
}

export interface NamedSource extends Source {
  /** Empty if the map gives none. */
  name: string;
}

/** Undefined if the value is no source map. */
export function flattenMap(map: unknown): FlatMap | undefined {
  if (!isRecord(map)) return undefined;
  if (Array.isArray(map.sections)) return flattenSections(map.sections);
  const { sources, sourcesContent, sourceRoot, names, mappings } = map;
  if (typeof mappings !== 'string' || !Array.isArray(sources)) return undefined;
  const describe = (source: unknown, index: number): NamedSource => {
    const name = textOf(source) ?? '';
    const content = Array.isArray(sourcesContent) ? textOf(sourcesContent[index]) : undefined;
    return { name, spellings: name ? spellingsOf(name, textOf(sourceRoot)) : [], content };
  };
  return { sources: sources.map(describe), names: Array.isArray(names) ? names : [], mappings };
}

/** An index map, as Turbopack, Metro and tools that concatenate files write. */
function flattenSections(sections: unknown[]): FlatMap | undefined {
  const sources: NamedSource[] = [];
  const numbered: TraceMapping.Section[] = [];
  for (const section of sections) {
    const part = isRecord(section) && flattenMap(section.map);
    const { offset } = (part ? section : {}) as Partial<TraceMapping.Section>;
    if (!part || !Number.isInteger(offset?.line) || !Number.isInteger(offset?.column)) return undefined;
    // Numbers stand in for the names, which the library would resolve as URLs.
    const numbers = part.sources.map((source) => String(sources.push(source) - 1));
    numbered.push({ offset: offset!, map: { ...part, version: 3, sources: numbers } });
  }
  const tracing: typeof TraceMapping = createRequire(import.meta.filename)('@jridgewell/trace-mapping');
  const flat = new tracing.FlattenMap({ version: 3, sections: numbered });
  return { sources, names: flat.names, mappings: tracing.encodedMappings(flat) };
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
