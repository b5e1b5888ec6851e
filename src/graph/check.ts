/** Checks what callers pass in, so that the algorithms can trust it. */
import { GraphError, type GraphErrorCode, show } from './errors.js';
import type { CoverageOptions, Graph, Kind, PlanOptions } from './graph.js';

/** Blocks and edges together. A graph of this size takes a few gigabytes to plan. */
const MAX_GRAPH_SIZE = 20_000_000;

/** Per block or edge that may carry a probe; undefined if all cost the same. */
export type Prices = Float64Array | undefined;

export interface Problem {
  graph: Graph;
  cover: Kind;
  probe: Kind;
  /** In rising order, each once. */
  targets?: number[];
}

export function checkProblem(graph: Graph, options: CoverageOptions): Problem {
  checkGraph(graph);
  if (!isRecord(options))
    throw new GraphError('bad-option', `options must be an object, not ${show(options)}`);
  const cover = checkKind('cover', options.cover);
  const probe = checkKind('probe', options.probe);
  if (options.targets === undefined) return { graph, cover, probe };
  const targets = checkIndexes('bad-option', 'targets', options.targets, countOf(graph, cover), cover);
  return { graph, cover, probe, targets };
}

export function checkGraph(graph: Graph): void {
  if (!isRecord(graph)) throw badGraph([], `must be an object with blocks and edges, not ${show(graph)}`);
  const { blocks, edges, entry = 0, exits = [] } = graph;
  if (!Number.isInteger(blocks) || blocks < 1) {
    throw badGraph(['blocks'], `must be the number of blocks, at least 1, not ${show(blocks)}`);
  }
  if (!Array.isArray(edges)) throw badGraph(['edges'], `must be an array of pairs, not ${show(edges)}`);
  if (!Array.isArray(exits)) throw badGraph(['exits'], `must be an array of blocks, not ${show(exits)}`);
  if (blocks + edges.length > MAX_GRAPH_SIZE) {
    const size = `${blocks} blocks and ${edges.length} edges`;
    throw new GraphError('too-large', `the graph has ${size}; the limit is ${MAX_GRAPH_SIZE} in all`);
  }
  const outside = (value: unknown) => `is ${show(value)}, but ${describeRange(blocks, 'blocks')}`;
  for (let index = 0; index < edges.length; index++) {
    const edge: unknown = edges[index];
    if (!Array.isArray(edge) || edge.length !== 2) {
      throw badGraph(['edges', index], `must be a [from, to] pair, not ${show(edge)}`);
    }
    if (!isIndex(edge[0], blocks) || !isIndex(edge[1], blocks))
      throw badGraph(['edges', index], outside(edge));
  }
  if (!isIndex(entry, blocks)) throw badGraph(['entry'], outside(entry));
  const stray = exits.findIndex((block) => !isIndex(block, blocks));
  if (stray !== -1) throw badGraph(['exits', stray], outside(exits[stray]));
}

/** Returns a price for each block or edge. The edge into the entry never competes, so it needs none. */
export function checkCost({ graph, probe }: Problem, cost: PlanOptions['cost']): Prices {
  if (cost === undefined) return undefined;
  const count = countOf(graph, probe);
  const prices = new Float64Array(count + 1);
  const fits = (length: unknown) => length === count || (probe === 'edges' && length === count + 1);
  if (typeof cost !== 'function' && !fits(cost?.length)) {
    const wanted = `a function, or a list with a number for each of the ${count} ${probe}`;
    throw new GraphError('bad-option', `cost must be ${wanted}, not ${show(cost)}`);
  }
  for (let index = 0; index < count; index++) {
    const price = typeof cost === 'function' ? cost(index) : cost[index];
    if (typeof price !== 'number' || !(price >= 0)) {
      throw new GraphError('bad-option', `cost[${index}] must be a number of at least 0, not ${show(price)}`);
    }
    // The planner keeps Infinity for places that can carry no probe at all.
    prices[index] = Math.min(price, Number.MAX_VALUE);
  }
  return prices;
}

/** Returns the members in rising order, each once. */
export function checkIndexes(
  code: GraphErrorCode,
  name: string,
  values: Iterable<number>,
  count: number,
  kind: Kind,
): number[] {
  if (!isList(values)) throw new GraphError(code, `${name} must be a list of ${kind}, not ${show(values)}`);
  const members = new Set(values);
  for (const value of members) {
    if (isIndex(value, count)) continue;
    throw new GraphError(code, `${name} holds ${show(value)}, but ${describeRange(count, kind)}`);
  }
  return [...members].sort((left, right) => left - right);
}

export function countOf(graph: Graph, kind: Kind): number {
  return kind === 'blocks' ? graph.blocks : graph.edges.length;
}

export function isIndex(value: unknown, count: number): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < count;
}

export function isList(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

export function isRecord(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function checkKind(name: string, kind: unknown = 'blocks'): Kind {
  if (kind === 'blocks' || kind === 'edges') return kind;
  throw new GraphError('bad-option', `${name} must be "blocks" or "edges", not ${show(kind)}`);
}

function describeRange(count: number, kind: Kind): string {
  return count === 0 ? `the graph has no ${kind}` : `${kind} are numbered from 0 to ${count - 1}`;
}

export function badGraph(path: [field?: string, index?: number], fault: string): GraphError {
  const [field = 'a graph', index] = path;
  const message = `${field}${index === undefined ? '' : `[${index}]`} ${fault}`;
  return new GraphError('bad-graph', message, { path: path.filter((key) => key !== undefined) });
}
