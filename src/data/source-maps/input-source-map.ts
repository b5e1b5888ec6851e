/** Follows the source map that a compiled file names. */
import { dirname, resolve } from 'node:path';
import type { Warn } from '../../errors.js';
import { hashSource } from '../hash.js';
import { toProjectPath } from '../paths.js';
import type { SourceMap } from '../plan.js';
import { readTextIfPresent } from '../text.js';
import { findSourceMapUrl, readMapText } from './map-comment.js';
import { type FlatMap, flattenMap, type NamedSource } from './parse-map.js';
import { SourceFinder } from './source-finder.js';
import { isBundlersOwn, namesFile } from './source-names.js';

export { findSourceMapUrl };

/** All that a compiler makes of a file that holds only types. */
const EMPTY_MODULE =
  /\/\/.*|\/\*[^]*?\*\/|(["'])use strict\1|export\s*\{\s*\}|Object\.defineProperty\(exports,\s*["']__esModule[^)]*\)|exports\.__esModule\s*=\s*true|[\s;]/g;

/**
 * The map in the text or beside the file, with `sources` relative to the file's folder. Sources that it does
 * not embed are read now, for their ignore hints and so that a later edit is noticed.
 */
export function readInputSourceMap(text: string, absolutePath: string, warn?: Warn): SourceMap | undefined {
  const map = findSourceMap(text, absolutePath, warn);
  if (!map) return undefined;
  const sourcesContent = map.sources.map((source, index) => {
    const file = resolve(absolutePath, '..', source ?? '.');
    return map.sourcesContent?.[index] ?? (file === absolutePath ? null : readTextIfPresent(file)) ?? null;
  });
  return { ...map, sourcesContent };
}

/** A map that cannot be followed counts as none: the file is then reported as it is, with a warning. */
export function findSourceMap(text: string, absolutePath: string, warn?: Warn): SourceMap | undefined {
  const url = findSourceMapUrl(text);
  if (url === undefined) return undefined;
  const folder = dirname(absolutePath);
  const onDisk = readTextIfPresent(absolutePath);
  const isOnDisk = onDisk !== undefined && (onDisk === text || hashSource(onDisk) === hashSource(text));
  const complain = (fault: string, effect = 'The file is reported as it is'): undefined => {
    const name = url.startsWith('data:') ? 'inline source map' : `source map ${url.slice(0, 200)}`;
    const message = `The ${name} of ${absolutePath} ${fault}. ${effect}. Build it again, beside its sources.`;
    if (isOnDisk) warn?.({ code: 'bad-source-map', message });
  };

  const found = readMapText(url, folder);
  if (!found) return complain('is missing');
  const map = parseMap(found.json);
  if (!map || /[^\w+/,;]/.test(map.mappings)) return complain('is damaged');
  if (map.sources.length === 0) return complain('names no source');
  // What a hook or a compiler made in memory has no text on disk to fall back on.
  if (!isOnDisk) return rebase(map, found.folder, folder);
  if (!mapsAnyOf(text, map) && text.replace(EMPTY_MODULE, '') !== '')
    return complain('maps none of its code');

  const files = locate(map.sources, new SourceFinder(found.folder, absolutePath));
  const lost = map.sources.filter(({ name }, index) => !files[index] && !isBundlersOwn(name));
  const named = lost.filter(({ spellings }) => spellings.some(namesFile));
  if (lost.length > 0 && !files.some((file) => file && !isBundlersOwn(toProjectPath(folder, file))))
    return complain(cannotFind(named.length > 0 ? named : lost));
  if (named.length > 0) complain(cannotFind(named), 'That code is left out');
  return withSources(map, files, folder);
}

/** Rewrites `sources`, given from `mapFolder` in any tool's spelling, as paths relative to `fileFolder`. */
export function rebaseSourceMap(map: SourceMap, mapFolder: string, fileFolder: string): SourceMap {
  return rebase(flattenMap(map) ?? { sources: [], names: [], mappings: '' }, mapFolder, fileFolder);
}

/** Takes the map's word for a source that cannot be found. */
function rebase(map: FlatMap, mapFolder: string, fileFolder: string): SourceMap {
  const files = locate(map.sources, new SourceFinder(mapFolder)).map((file, index) => {
    const { spellings } = map.sources[index];
    const spelling = spellings.find(namesFile) ?? spellings.at(0);
    return file ?? (spelling && resolve(mapFolder, spelling.path));
  });
  return withSources(map, files, fileFolder);
}

function locate(sources: NamedSource[], finder: SourceFinder): (string | undefined)[] {
  const files = sources.map((source) => finder.findLiteral(source) ?? finder.search(source));
  const hasOthers = files.some(Boolean);
  return sources.map(
    (source, index) =>
      files[index] ?? (isBundlersOwn(source.name) ? undefined : finder.placeMissing(source, hasOthers)),
  );
}

function withSources(map: FlatMap, files: (string | undefined)[], folder: string): SourceMap {
  const sources = files.map((file) => (file ? toProjectPath(folder, file) : null));
  const contents = map.sources.map(({ content }) => content ?? null);
  const sourcesContent = contents.some((content) => content !== null) ? contents : undefined;
  return { version: 3, sources, sourcesContent, names: map.names, mappings: map.mappings };
}

function parseMap(json: string): FlatMap | undefined {
  try {
    return flattenMap(JSON.parse(json.replace(/^\uFEFF|^\)\]\}'.*/, '')));
  } catch {
    return undefined;
  }
}

/** Goes by the first segment with a source, which has four numbers or more. Decoding all would be slow. */
function mapsAnyOf(text: string, { mappings, sources }: FlatMap): boolean {
  const first = mappings.search(/[^,;]{4}/);
  const line = mappings.slice(0, first).split(';').length;
  // The second number is the source's. In base 64, these letters are the whole numbers 0 to 15.
  const [, letter = 'A'] = /^[g-z\d+/]*[A-Za-f]([A-Za-f])?/.exec(mappings.slice(first, first + 16)) ?? [];
  const hasSource = 'ACEGIKMOQSUWYace'.slice(0, sources.length).includes(letter);
  return first >= 0 && hasSource && text.split('\n', line).length === line;
}

function cannotFind([{ name }, ...others]: NamedSource[]): string {
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return `names ${JSON.stringify(name.slice(0, 200))}${more}, which cannot be found`;
}
