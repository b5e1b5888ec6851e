/** The graph of each function that a file of textual LLVM IR defines. */
import { IrError, type IrFunction, type IrModule } from '../llvm/ir.js';
import { terminatorOf, textOf } from '../llvm/operands.js';
import { readModule } from '../llvm/read-module.js';
import { lineAt, malformed, type NamedGraph } from './named-graph.js';

export function readLlvmGraphs(text: string, file: string): NamedGraph[] {
  try {
    const module = readModule(text);
    const defined = [...module.functions.values()].filter(({ blocks }) => blocks.length > 0);
    return defined.map((definition) => toGraph(module, definition));
  } catch (error) {
    throw error instanceof IrError ? malformed(file, lineAt(text, error.offset), error.message) : error;
  }
}

function toGraph(module: IrModule, { name, blocks }: IrFunction): NamedGraph {
  const edges = blocks.flatMap(({ successors }, from) =>
    successors.map((to): [number, number] => [from, to]),
  );
  const exits = blocks.flatMap((block, index) =>
    /\bunwind\s+to\s+caller\b/.test(textOf(module, terminatorOf(block))) ? [index] : [],
  );
  return {
    name,
    graph: { blocks: blocks.length, edges, exits },
    names: blocks.map((block) => `%${block.name}`),
  };
}
