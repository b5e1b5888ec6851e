/** A transformer's output: code and its source map. */
import { dirname } from 'node:path';
import type { TransformedSource } from '@jest/transform';
import {
  findSourceMapUrl,
  readInputSourceMap,
  rebaseSourceMap,
} from '../../data/source-maps/input-source-map.js';
import type { SourceMap } from '../../data/plan.js';

export interface Compiled {
  code: string;
  /** Its `sources` are relative to the file's folder. */
  map?: SourceMap;
}

const USE_STRICT = /^(?:\s|\/\/[^\n]*\n|\/\*(?:(?!\*\/)[^])*\*\/|(['"])[\w ]*\1;?)*?(['"])use strict\2/;

export function readCompiled({ code, map }: TransformedSource, file: string): Compiled {
  if (!map) return { code, map: readInputSourceMap(code, file) };
  const parsed = typeof map === 'string' ? JSON.parse(map) : map;
  return { code, map: rebaseSourceMap(parsed, dirname(file), dirname(file)) };
}

/** Puts statements on a new first line, where they run even if the file throws and shift no column. */
export function prepend(statements: string, { code, map }: Compiled): TransformedSource {
  const head = `${USE_STRICT.test(code) ? '"use strict";' : ''}${statements}`;
  const body = withoutMapComment(code).replace(/^#!/, '//');
  if (!map) return { code: `${head}${body}` };
  const moved = JSON.stringify({ ...map, mappings: `;${map.mappings}` });
  // Debuggers read the comment, and Jest reads `map`.
  const comment = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(moved).toString('base64')}`;
  return { code: `${head}\n${body}\n${comment}`, map: moved };
}

export function withoutMapComment(code: string): string {
  if (findSourceMapUrl(code) === undefined) return code;
  return code.slice(0, code.lastIndexOf('/', code.lastIndexOf('sourceMappingURL='))).replace(/\/$/, '');
}
