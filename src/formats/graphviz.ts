/**
 * Graphviz itself, compiled to WebAssembly, both parses DOT and lays pictures out. The DOT parsers that
 * are written in JavaScript refuse valid files, such as those with `a, b -> c` or a label of two lines.
 */
import type { Viz } from '@viz-js/viz';

/** A node or a subgraph, with its attributes. Nodes and edges refer to objects by index. */
export interface DotObject {
  name: string;
  label?: string;
  entry?: string;
  exit?: string;
  pos?: string;
  /** Of a subgraph. */
  nodes?: number[];
}

export interface DotEdge {
  tail: number;
  head: number;
  id?: string;
  style?: string;
  pos?: string;
  lp?: string;
}

export interface DotGraph {
  name: string;
  directed: boolean;
  bb: string;
  /** The subgraphs come first in `objects`. */
  _subgraph_cnt: number;
  objects?: DotObject[];
  edges?: DotEdge[];
}

let loading: Promise<Viz> | undefined;

/** The engine `nop` only parses. Returns Graphviz's message if it fails. */
export async function runGraphviz(dot: string, engine: 'nop' | 'dot'): Promise<DotGraph | string> {
  const viz = await (loading ??= import('@viz-js/viz').then(({ instance }) => instance()));
  const { output, errors } = viz.render(dot, {
    engine,
    format: engine === 'nop' ? 'dot_json' : 'json0',
    yInvert: true,
  });
  if (output) return JSON.parse(output);
  // After a failure the lexer can stay inside a string or a comment, and would misread the next graph.
  loading = undefined;
  return errors.find(({ level }) => level === 'error')?.message ?? 'there is no graph';
}
