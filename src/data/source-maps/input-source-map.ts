/** Finds the source map that a compiled file names. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toProjectPath } from '../paths.js';
import type { SourceMap } from '../plan.js';
import { readTextIfPresent } from '../text.js';

const MARKER = 'sourceMappingURL=';

/**
 * The map in the text or beside the file, with `sources` relative to the file's folder. Sources that it does
 * not embed are read now, for their ignore hints and so that a later edit is noticed.
 */
export function readInputSourceMap(text: string, absolutePath: string): SourceMap | undefined {
  const map = findSourceMap(text, absolutePath);
  if (!map) return undefined;
  const sourcesContent = map.sources.map((source, index) => {
    const file = resolve(absolutePath, '..', source ?? '.');
    return map.sourcesContent?.[index] ?? (file === absolutePath ? null : readTextIfPresent(file)) ?? null;
  });
  return { ...map, sourcesContent };
}

/** A map that is missing or broken counts as none: the file is then reported as it is. */
export function findSourceMap(text: string, absolutePath: string): SourceMap | undefined {
  const url = findSourceMapUrl(text);
  if (url === undefined) return undefined;
  const folder = dirname(absolutePath);
  try {
    if (url.startsWith('data:')) return parseMap(decodeDataUrl(url), folder, folder);
    const file = url.startsWith('file:') ? fileURLToPath(url) : existingSpelling(folder, url);
    return parseMap(readFileSync(file, 'utf8'), dirname(file), folder);
  } catch {
    return undefined;
  }
}

/** Only a comment with no code after it counts: a compiler's own source holds the same words in strings. */
export function findSourceMapUrl(text: string): string | undefined {
  const at = text.lastIndexOf(MARKER);
  if (at < 0 || !/\/[/*][#@] ?$/.test(text.slice(Math.max(0, at - 4), at))) return undefined;
  const [line, ...rest] = text.slice(at + MARKER.length).split('\n');
  if (!rest.every((later) => /^\s*(\/\/|\/\*.*\*\/\s*$|$)/.test(later))) return undefined;
  const url = line.trimEnd().replace(/\*\/$/, '').trim();
  return url === '' || (!url.startsWith('data:') && /["'`]/.test(url)) ? undefined : url;
}

/** Rewrites `sources`, given from `mapFolder` in any tool's spelling, as paths relative to `fileFolder`. */
export function rebaseSourceMap(map: SourceMap, mapFolder: string, fileFolder: string): SourceMap {
  const { sourceRoot, sourcesContent, names = [], mappings } = map;
  const sources = map.sources.map((source) =>
    source ? toProjectPath(fileFolder, locateSource(source, sourceRoot, mapFolder)) : null,
  );
  return { version: 3, sources, sourcesContent, names, mappings };
}

function locateSource(source: string, sourceRoot: string | undefined, mapFolder: string): string {
  const standsAlone = !sourceRoot || isAbsolute(source) || source.includes('://');
  const full = standsAlone ? source : `${sourceRoot.replace(/\/$/, '')}/${source}`;
  if (full.startsWith('file:')) return fileURLToPath(full);
  const bundled = /^[a-z][\w+.-]+:\/\/(.*?)\/((?:\.\.?\/).*)|^[a-z][\w+.-]+:\/\/[^/]*\/(.*)/i.exec(full);
  if (bundled) return searchUpward(mapFolder, (bundled[2] ?? bundled[3]).replace(/\?.*/, ''));
  const file = existingSpelling(mapFolder, full);
  // A `sourceRoot` such as `/` is often meant for a web server.
  if (standsAlone || existsSync(file)) return file;
  const found = searchUpward(mapFolder, source);
  return existsSync(found) ? found : file;
}

/** `webpack://name/./src/a.js` is relative to the folder of the build, which the map does not name. */
function searchUpward(start: string, path: string): string {
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, path))) return join(folder, path);
    if (folder === dirname(folder)) return join(start, path);
  }
}

/** The format asks for URLs, but most tools write plain paths. */
function existingSpelling(folder: string, reference: string): string {
  const literal = resolve(folder, reference);
  if (!/[%?\\]/.test(reference) || existsSync(literal)) return literal;
  const path = reference.replace(/\?.*/, '').replaceAll('\\', '/');
  return resolve(folder, path.replace(/(%[\da-f]{2})+/gi, decodePercent));
}

function decodePercent(escaped: string): string {
  return Buffer.from(escaped.replaceAll('%', ''), 'hex').toString();
}

function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',');
  const data = url.slice(comma + 1);
  const isBase64 = url.slice(0, comma).endsWith(';base64');
  return isBase64 ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

function parseMap(json: string, mapFolder: string, fileFolder: string): SourceMap | undefined {
  const map = JSON.parse(json.replace(/^\uFEFF|^\)\]\}'.*/, ''));
  const usable = typeof map.mappings === 'string' && Array.isArray(map.sources) && map.sources.length > 0;
  return usable ? rebaseSourceMap(map, mapFolder, fileFolder) : undefined;
}
