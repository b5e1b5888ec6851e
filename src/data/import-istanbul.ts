/** Istanbul JSON becomes plans with a probe on every item, so that one path leads to every report. */
import { posix } from 'node:path';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import { MincovError, type Warn } from '../errors.js';
import { skipIfBad } from './data-folder.js';
import { localizePaths } from './foreign-root.js';
import { END_OF_LINE, isRecord } from './formats.js';
import { planId } from './hash.js';
import type { StoredHits } from './hits.js';
import { type Branch, type Plan, PLAN_FORMAT, PLAN_VERSION } from './plan.js';
import type { PlannedFile, SourceMap, Span } from './plan.js';
import { toStoredPlan } from './stored-plan.js';

/** `mincovSource` is in what `mincov merge` writes: the source's hash, or null if that is not known. */
export type IstanbulFile = FileCoverageData & { inputSourceMap?: SourceMap; mincovSource?: string | null };

export function importIstanbul(
  coverage: Record<string, unknown>,
  place: string,
  root: string,
  warn: Warn,
): StoredHits[] {
  const shapeOf = (path: string): string => JSON.stringify((coverage[path] as IstanbulFile)?.statementMap);
  const paths = localizePaths(Object.keys(coverage), root, shapeOf);
  return Object.entries(coverage).flatMap(([path, entry]) => {
    const convert = (): StoredHits => {
      try {
        const data = isRecord(entry) && isRecord(entry.data) ? entry.data : entry;
        return importFile(data as IstanbulFile, path, paths.get(path)!);
      } catch (error) {
        throw new MincovError('bad-data', `${place} has a damaged entry for ${path}.`, { cause: error });
      }
    };
    return skipIfBad(warn, convert) ?? [];
  });
}

function importFile(data: IstanbulFile, foreignPath: string, path: string): StoredHits {
  const fired: boolean[] = [];
  const probe = (hits: number): number => fired.push(hits > 0) - 1;
  const file: PlannedFile = {
    path,
    sourceHash: data.mincovSource ?? undefined,
    sourceMap: data.inputSourceMap && relativeMap(data.inputSourceMap, foreignPath),
    statements: Object.entries(data.statementMap).map(([id, loc]) => ({
      fact: probe(data.s[id]),
      loc: toSpan(loc),
    })),
    functions: Object.entries(data.fnMap).map(([id, { name, decl, loc }]) => ({
      fact: probe(data.f[id]),
      name: String(name),
      decl: toSpan(decl ?? loc),
      loc: toSpan(loc),
    })),
    branches: Object.entries(data.branchMap).map(([id, { type, loc, locations }]) => ({
      type: type as Branch['type'],
      loc: toSpan(loc ?? locations[0]),
      arms: data.b[id].map((hits, arm) => ({
        fact: probe(hits),
        loc: locations[arm]?.start?.line ? toSpan(locations[arm]) : null,
      })),
    })),
  };
  const id = planId(JSON.stringify(file), 'istanbul');
  const plan: Plan = {
    format: PLAN_FORMAT,
    version: PLAN_VERSION,
    id,
    probes: fired.length,
    rules: [],
    files: [file],
  };
  return { plan: { ...toStoredPlan(plan), imported: true }, fired };
}

function toSpan({ start, end }: Range): Span {
  const span: Span = [start.line, start.column ?? 0, end.line, end.column ?? END_OF_LINE];
  if (!span.every(Number.isInteger)) throw new TypeError('A location is not made of whole numbers.');
  return span;
}

/** Relative sources stay right wherever the file itself is found. */
function relativeMap({ sources, sourceRoot, sourcesContent, mappings }: SourceMap, file: string): SourceMap {
  const rooted = (path: string): string =>
    path
      .replace(/^file:\/\/\/?/, '/')
      .replaceAll('\\', '/')
      .replace(/^\/?([a-z]:)/i, '/$1');
  const folder = posix.dirname(posix.resolve('/', rooted(file)));
  const relative = (source: string): string =>
    posix.relative(folder, posix.resolve(folder, rooted(sourceRoot ?? ''), rooted(source)));
  return {
    version: 3,
    names: [],
    sources: sources.map((source) => source && relative(source)),
    sourcesContent,
    mappings,
  };
}
