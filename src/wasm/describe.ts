import { basename } from 'node:path';
import type { Items } from '../compiled/items.js';
import type { FunctionGraph } from '../data/function-graph.js';
import type { Warn } from '../errors.js';
import { SINK, SOURCE } from '../graph/placement.js';
import { analyze, type CoveredFunction } from './analyze.js';
import { readFunctionNames } from './binary/module.js';
import { hex } from './binary/reader.js';
import type { ModuleGraph } from './flow/module-graph.js';
import { checkArguments, type WasmOptions } from './options.js';

const LINES_IN_LABEL = 3;

/** The graph of each function that `instrumentWasm` would cover. A block's label is its offset and its lines. */
export function describeWasm(
  source: ArrayBuffer | ArrayBufferView,
  given: Partial<WasmOptions> = {},
  warn: Warn = () => {},
): FunctionGraph[] {
  const { module, graph, functions, items } = analyze(...checkArguments(source, given), warn);
  const nameOf = readFunctionNames(module);
  const linesOf = linesByBlock(items);
  return functions.map((covered) => {
    const { start, end } = covered.blocks;
    const labels = graph.offsets
      .slice(start, end)
      .map((offset, block) => [hex(offset), ...(linesOf.get(start + block) ?? [])].join(' '));
    const cost = graph.loopDepths.slice(start, end);
    return { name: nameOf(covered.body.index), graph: cutOut(graph, covered), labels, cost };
  });
}

function cutOut({ from, to }: ModuleGraph, { blocks, edges }: CoveredFunction): FunctionGraph['graph'] {
  const count = blocks.end - blocks.start;
  const inner = new Map<number, [number, number]>();
  const exits = new Set<number>();
  for (let edge = edges.start; edge < edges.end; edge++) {
    if (from[edge] === SOURCE) continue;
    const [tail, head] = [from[edge] - blocks.start, to[edge] - blocks.start];
    if (to[edge] === SINK) exits.add(tail);
    else inner.set(tail * count + head, [tail, head]);
  }
  return { blocks: count, edges: [...inner.values()], exits: [...exits] };
}

function linesByBlock(items: Items | undefined): Map<number, string[]> {
  const lines = new Map<number, string[]>();
  const all = [...(items?.bySource.values() ?? [])].flatMap((ofSource) => [...ofSource.lines.values()]);
  for (const { source, line, blocks } of all) {
    for (const block of blocks) {
      const known = lines.get(block) ?? [];
      if (known.length < LINES_IN_LABEL) lines.set(block, [...known, `${basename(source.file)}:${line}`]);
    }
  }
  return lines;
}
