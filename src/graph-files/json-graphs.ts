/** One graph as the library takes it, or an array of them. Blocks may also be named by strings. */
import { isRecord } from '../data/formats.js';
import { badGraph, checkGraph } from '../graph/check.js';
import { GraphError, show } from '../graph/errors.js';
import type { Graph } from '../graph/graph.js';
import { JsonFile } from './json-file.js';
import type { NamedGraph } from './named-graph.js';

export function readJsonGraphs(text: string, file: string, defaultName: string): NamedGraph[] {
  const json = new JsonFile(file, text);
  const isList = Array.isArray(json.value);
  const values = isList ? (json.value as unknown[]) : [json.value];
  return values.map((value, index) => {
    const given = isRecord(value) ? value.name : undefined;
    const name = typeof given === 'string' ? given : isList ? `${defaultName}[${index}]` : defaultName;
    try {
      return { name, ...readGraph(value) };
    } catch (error) {
      if (!(error instanceof GraphError)) throw error;
      const path = [...(isList ? [index] : []), ...(error.path ?? [])];
      throw json.fault(path, isList ? `in ${name}, ${error.message}` : error.message);
    }
  });
}

function readGraph(value: unknown): Omit<NamedGraph, 'name'> {
  const names = isRecord(value) ? findNames(value) : undefined;
  const graph = (names ? numberBlocks(value as Record<string, unknown>, names) : value) as Graph;
  checkGraph(graph);
  const { blocks, edges, entry, exits } = graph;
  return { graph: { blocks, edges, entry, exits }, names };
}

/** The names that `blocks` lists, or else those that the graph uses, in the order they first appear. */
function findNames({ blocks, edges, entry }: Record<string, unknown>): string[] | undefined {
  if (Array.isArray(blocks)) return checkNames(blocks);
  const usesNames = (edge: unknown) => Array.isArray(edge) && typeof edge[0] === 'string';
  if (!Array.isArray(edges) || !(usesNames(edges[0]) || typeof entry === 'string')) return undefined;
  const mixed = edges.findIndex((edge) => Array.isArray(edge) && edge.some((end) => typeof end !== 'string'));
  if (mixed !== -1) throw badGraph(['edges', mixed], `is ${show(edges[mixed])}, but other blocks go by name`);
  const ends = edges.length > 0 ? edges.flat() : [entry];
  const names = [...new Set<string>(ends.filter((end) => typeof end === 'string'))];
  if (blocks === undefined || blocks === names.length) return names;
  if (typeof blocks !== 'number')
    throw badGraph(['blocks'], `must be a number or a list, not ${show(blocks)}`);
  const remedy = 'list their names in blocks instead';
  throw badGraph(['blocks'], `is ${show(blocks)}, but the edges name ${names.length}; ${remedy}`);
}

function checkNames(blocks: unknown[]): string[] {
  const seen = new Set<unknown>();
  blocks.forEach((name, index) => {
    if (typeof name !== 'string') throw badGraph(['blocks', index], `must be a string, not ${show(name)}`);
    if (seen.has(name)) throw badGraph(['blocks', index], `repeats the name ${show(name)}`);
    seen.add(name);
  });
  return blocks as string[];
}

/** Replaces names only. Whatever else is wrong is left for `checkGraph`. */
function numberBlocks({ edges, entry, exits }: Record<string, unknown>, names: string[]): unknown {
  const numbers = new Map(names.map((name, block) => [name, block]));
  const number = (block: unknown, field: string, index?: number) => {
    if (typeof block !== 'string') return block;
    if (numbers.has(block)) return numbers.get(block);
    throw badGraph([field, index], `names ${show(block)}, which is not a block`);
  };
  const each = (list: unknown, convert: (member: unknown, index: number) => unknown) =>
    Array.isArray(list) ? list.map(convert) : list;
  return {
    blocks: names.length,
    edges: each(edges, (edge, index) => each(edge, (block) => number(block, 'edges', index))),
    entry: number(entry, 'entry'),
    exits: each(exits, (block, index) => number(block, 'exits', index)),
  };
}
