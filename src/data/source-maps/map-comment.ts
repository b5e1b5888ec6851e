/** The comment with which a compiled file names its source map, and the JSON that it leads to. */
import { basename, dirname, resolve } from 'node:path';
import { readTextIfPresent } from '../text.js';
import { decodePercents, spellingsOf } from './source-names.js';

const MARKER = 'sourceMappingURL=';

/** Only a comment with no code after it counts: a compiler's own source holds the same words in strings. */
export function findSourceMapUrl(text: string): string | undefined {
  const at = text.lastIndexOf(MARKER);
  if (at < 0 || !/\/[/*][#@] ?$/.test(text.slice(Math.max(0, at - 4), at))) return undefined;
  const [line, ...rest] = text.slice(at + MARKER.length).split('\n');
  if (!rest.every((later) => /^\s*(\/\/|\/\*.*\*\/\s*$|$)/.test(later))) return undefined;
  const url = line.trimEnd().replace(/\*\/$/, '').trim();
  return url === '' || (!url.startsWith('data:') && /["'`]/.test(url)) ? undefined : url;
}

/** `folder` is what the map's sources are relative to. Undefined if there is no such file. */
export function readMapText(url: string, fileFolder: string): { json: string; folder: string } | undefined {
  if (url.startsWith('data:')) return { json: decodeDataUrl(url), folder: fileFolder };
  for (const { path, kind } of spellingsOf(url)) {
    // A map that is named by its place on a server is usually written beside its file.
    for (const place of kind === 'relative' ? [path] : [path, basename(path)]) {
      const file = resolve(fileFolder, place);
      const json = readTextIfPresent(file);
      if (json !== undefined) return { json, folder: dirname(file) };
    }
  }
  return undefined;
}

function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',');
  const data = decodePercents(url.slice(comma + 1));
  return url.slice(0, comma).endsWith(';base64') ? Buffer.from(data, 'base64').toString() : data;
}
