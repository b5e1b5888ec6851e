/** A module without debug information is reported as a listing: a line for each function and each block. */
import type { Layout } from '../compiled/layout.js';
import type { Measure, PlannedFile, Span } from '../data/plan.js';
import type { Analysis } from './analyze.js';
import { readFunctionNames } from './binary/module.js';
import { hex } from './binary/reader.js';

const INDENT = '  ';

export function listBlocks(analysis: Analysis, measure: Measure): Layout {
  const { module, graph } = analysis;
  const nameOf = readFunctionNames(module);
  const file: PlannedFile = { path: module.path, statements: [], functions: [], branches: [] };
  const lines: string[] = [];
  const addLine = (indent: string, text: string): Span => {
    const line = lines.push(indent + text);
    return [line, indent.length, line, indent.length + text.length];
  };
  for (const { body, blocks } of analysis.functions) {
    const name = nameOf(body.index);
    const decl = addLine('', `function ${body.index}: ${name}`);
    let last = decl;
    for (let block = blocks.start; measure !== 'functions' && block < blocks.end; block++) {
      last = addLine(INDENT, `block at ${hex(graph.offsets[block])}`);
      file.statements.push({ fact: block, loc: last });
    }
    const loc: Span = [decl[0], 0, last[2], last[3]];
    if (measure !== 'statements') file.functions.push({ fact: blocks.start, name, decl, loc });
  }
  const blockSets = graph.offsets.map((_, block) => [block]);
  return { files: [{ ...file, text: `${lines.join('\n')}\n` }], blockSets };
}
