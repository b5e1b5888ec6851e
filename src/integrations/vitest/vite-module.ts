/** What Vite knows about a module that it is compiling. */
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Vite } from 'vitest/node';
import { hashSource } from '../../data/hash.js';
import type { SourceMap } from '../../data/plan.js';
import { rebaseSourceMap } from '../../data/source-maps/input-source-map.js';
import type { InstrumentOptions } from '../../js/options.js';

export type TransformContext = Vite.Rollup.TransformPluginContext;
export type ViteMap = Vite.TransformResult['map'];
export type TransformResult = { code: string; map: ViteMap } | undefined;

/** Styles, and imports that give a file's text or address instead of running it. */
const NOT_CODE =
  /\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss)($|\?)|[?&](raw|url|worker|sharedworker)(&|$)/;

const OWN_FOLDER = import.meta.dirname.replaceAll('\\', '/');

export function isCode(id: string): boolean {
  return !id.startsWith('\0') && !NOT_CODE.test(id);
}

/**
 * Browser mode serves no file from outside the project, which is where `npx` puts mincov. Its server starts
 * after the provider, and compiles Vitest's own modules before a page asks for ours.
 */
export function allowOwnFiles({ environment }: TransformContext): void {
  const { allow } = environment.config.server.fs;
  if (!allow.includes(OWN_FOLDER)) allow.push(OWN_FOLDER);
}

/**
 * Vite would spend as long on composing a returned map as we do on instrumenting. Where it hands out the very
 * map that it keeps, it is enough to move that map's columns and return none.
 */
export function handsOutItsMap(context: TransformContext): boolean {
  const kept = context.getCombinedSourcemap();
  return kept === context.getCombinedSourcemap();
}

/** How the code relates to its file. Undefined if a plugin says that none of it comes from there. */
export function describeOrigin(
  code: string,
  file: string,
  context: TransformContext,
): Pick<InstrumentOptions, 'sourceHash' | 'inputSourceMap'> | undefined {
  const text = readFileSync(file, 'utf8');
  const sourceHash = hashSource(text);
  if (code === text) return { sourceHash };
  const map = context.getCombinedSourcemap() as SourceMap;
  if (!map.mappings) return undefined;
  return { sourceHash, inputSourceMap: rebaseSourceMap(map, dirname(file), dirname(file)) };
}
