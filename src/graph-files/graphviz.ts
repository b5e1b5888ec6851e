/**
 * Graphviz itself, compiled to WebAssembly, both parses DOT and lays pictures out. The DOT parsers that
 * are written in JavaScript refuse valid files, such as those with `a, b -> c` or a label of two lines.
 */
import type { RenderOptions, Viz } from '@viz-js/viz';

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

/** Graphviz forgets a name that starts with %, so this private-use character stands in for it. */
const PERCENT = '\u{10FFFD}';
/** Graphviz's other complaints are about the look of a graph, such as a missing position. */
const PARSE_FAULT = /^(?:syntax error|memory exhausted)/;

/** Returns the graph, or else what is wrong with it. */
export function parseDot(source: string): Promise<DotGraph | string> {
  // A graph's own `layout` would overrule the engine, and can take minutes.
  const plain = /\blayout\b/.test(source) ? source.replace(/\}$/, ' graph [layout=nop] }') : source;
  return runGraphviz(plain.replaceAll('"%', `"${PERCENT}`), { engine: 'nop', format: 'dot_json' });
}

export function layOutDot(source: string): Promise<DotGraph | string> {
  return runGraphviz(source, { engine: 'dot', format: 'json0', yInvert: true });
}

async function runGraphviz(source: string, options: RenderOptions): Promise<DotGraph | string> {
  const viz = await (loading ??= import('@viz-js/viz').then(({ instance }) => instance()));
  let fault: string;
  try {
    const { output, errors } = viz.render(source, options);
    // After some errors Graphviz still returns the part of the graph that it had read.
    const error = errors.find(
      ({ level, message }) => level === 'error' && (!output || PARSE_FAULT.test(message)),
    );
    if (output && !error) return JSON.parse(output.replaceAll(PERCENT, '%'));
    fault = error?.message.replaceAll(PERCENT, '%') ?? 'there is no graph';
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof WebAssembly.RuntimeError)) throw error;
    fault = 'memory exhausted';
  }
  // After a failure the lexer can stay inside a string or a comment, and would misread the next graph.
  loading = undefined;
  return fault;
}
