/** The source map at the end of a text, through which Deno finds the lines and columns of a stack trace. */
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import remapping, { type EncodedSourceMap } from '@jridgewell/remapping';
import { joinCompiled, splitCompiled } from '../../covered/served/protocol.js';

export interface Mapped {
  code: string;
  map?: EncodedSourceMap;
}

export function detachMap(text: string): Mapped {
  const [code, base64Map] = splitCompiled(text);
  if (!/^eyJ[\w+/=]+\s*$/.test(base64Map)) return { code: text };
  return { code, map: JSON.parse(Buffer.from(base64Map, 'base64').toString()) };
}

/** Leaves out the text of the sources, which the program may not be allowed to read. */
export function attachMap({ code, map }: Mapped, file: string): string {
  if (!map) return code;
  const sources = map.sources.map((source) =>
    source === basename(file) ? pathToFileURL(file).href : source,
  );
  const json = JSON.stringify({ ...map, sources, sourcesContent: undefined });
  return joinCompiled(code, Buffer.from(json).toString('base64'));
}

/** Maps what was compiled from `covered` to the text that had no probes. */
export function chainMaps(compiled: Mapped, covered: Mapped): Mapped {
  if (!compiled.map || !covered.map) return compiled;
  const map = remapping([compiled.map, covered.map], () => null) as EncodedSourceMap;
  return { code: compiled.code, map };
}
