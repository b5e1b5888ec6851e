/** Graphviz DOT: written by hand, by `opt -passes=dot-cfg`, or by GCC's `-fdump-tree-cfg-graph`. */
import type { Warn } from '../errors.js';
import { buildAdjacency, reachable } from '../graph/adjacency.js';
import { type DotGraph, type DotObject, parseDot } from './graphviz.js';
import { lineAt, malformed, type NamedGraph, printable } from './named-graph.js';

type Edge = [from: number, to: number];

interface Drawing {
  nodes: DotObject[];
  edges: Edge[];
}

const OPT_TITLE = /^CFG for '(.*)' function$/s;
const GCC_NODE = /^fn_(\d+)_basic_block_(\d+)$/;
const [GCC_ENTRY, GCC_EXIT] = ['bb 0', 'bb 1'];

export async function readDotGraphs(text: string, file: string, defaultName: string, warn: Warn) {
  const graphs: NamedGraph[][] = [];
  for (const { source, line } of splitGraphs(text, file)) {
    const dot = await parseDot(source);
    if (typeof dot === 'string') throw syntaxFault(file, line, source, dot);
    if (!dot.directed)
      throw malformed(file, line, 'control flow has a direction: write digraph, and -> for edges');
    const drawing = toDrawing(dot);
    if (drawing.nodes.length === 0) continue;
    if (drawing.nodes.every(({ name }) => GCC_NODE.test(name))) graphs.push(fromGcc(dot, drawing));
    else if (OPT_TITLE.test(dot.name)) graphs.push([fromOpt(dot, drawing)]);
    else {
      // Graphviz makes up a name such as %1 for a graph with none.
      const name = /^%\d+$/.test(dot.name) ? defaultName : dot.name;
      graphs.push([fromHand(name, drawing, { file, line, warn })]);
    }
  }
  return graphs.flat();
}

/** Graphviz would read only a file's first graph, so this finds where each one starts and ends. */
function* splitGraphs(text: string, file: string): Generator<{ source: string; line: number }> {
  const tokens = /"[^"\\]*(?:\\[^][^"\\]*)*"|\/\*[^]*?\*\/|(?:\/\/|#).*|[{}<]|[^\s"/#{}<]+|\S/g;
  let [depth, start, line, counted] = [0, -1, 1, 0];
  const cut = (end: number) => {
    line += lineAt(text.slice(counted, start), Infinity) - 1;
    counted = start;
    return { source: text.slice(start, end), line };
  };
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    if (start === -1 && !/^(?:\/[/*]|#|;$)/.test(token)) start = match.index;
    if (token === '"') throw malformed(file, lineAt(text, match.index), 'a quoted string is not closed');
    if (token === '<') tokens.lastIndex = endOfHtml(text, match.index);
    if (token === '{') depth++;
    if (token !== '}' || --depth > 0) continue;
    yield cut(tokens.lastIndex);
    start = -1;
  }
  if (start !== -1) yield cut(text.trimEnd().length);
}

function endOfHtml(text: string, start: number): number {
  let at = start + 1;
  for (let depth = 1; depth > 0 && at < text.length; at++) {
    depth += Number(text[at] === '<') - Number(text[at] === '>');
  }
  return at;
}

function syntaxFault(file: string, firstLine: number, source: string, message: string): Error {
  const line = Number(/ in line (\d+)/.exec(message)?.[1] ?? lineAt(source, Infinity));
  const cause = message.replace(/ in line \d+/, '').replace(/^syntax error$/, 'the graph is not closed');
  const tooDeep = 'Graphviz cannot read a statement this long or nested this deeply; split it up';
  const fault = cause.startsWith('memory exhausted') ? tooDeep : `this is not valid DOT: ${cause}`;
  return malformed(file, firstLine + line - 1, fault);
}

/** Invisible edges only steer the layout; GCC draws one from every entry to its exit. */
function toDrawing({ _subgraph_cnt: subgraphs, objects = [], edges = [] }: DotGraph): Drawing {
  const visible = edges.filter(({ style }) => !style?.includes('invis'));
  return {
    nodes: objects.slice(subgraphs),
    edges: visible.map(({ tail, head }): Edge => [tail - subgraphs, head - subgraphs]).sort(compareEdges),
  };
}

/** Graphviz does not keep the file's order of edges, so they get one that is easy to state. */
function compareEdges(left: Edge, right: Edge): number {
  return left[0] - right[0] || left[1] - right[1];
}

/** Nodes are named by their address, the entry comes first, and each label opens with the block's name. */
function fromOpt({ name: title }: DotGraph, { nodes, edges }: Drawing): NamedGraph {
  const names = nodes.map(({ name, label = '' }) => {
    const block = /^\{%?((?:\\[^l]|[^|}\\])+?):?\s*(?:\\l|\||\})/.exec(label.replaceAll('\\l...', ''))?.[1];
    return block ? `%${block.replace(/\\(.)/g, '$1').replace(/^"(.*)"$/, '$1')}` : name;
  });
  return { name: OPT_TITLE.exec(title)![1], graph: { blocks: nodes.length, edges }, names };
}

/** One cluster per function. ENTRY and EXIT hold no code, so they become the entry and the exits. */
function fromGcc(dot: DotGraph, { nodes, edges }: Drawing): NamedGraph[] {
  const titles = new Map<number, string>();
  for (const { name, nodes: members = [] } of dot.objects!.slice(0, dot._subgraph_cnt)) {
    if (/^cluster_\d+_\d+$/.test(name)) continue;
    for (const member of members) titles.set(member - dot._subgraph_cnt, name.replace(/^cluster_/, ''));
  }
  const places = nodes.map(({ name }, node) => {
    const [, owner, block] = GCC_NODE.exec(name)!;
    return { node, owner, block: Number(block) };
  });
  const functions = new Map<string, { name: string; blocks: number[]; edges: [string, string][] }>();
  for (const { node, owner, block } of places) {
    if (!functions.has(owner))
      functions.set(owner, { name: titles.get(node) ?? `fn_${owner}`, blocks: [], edges: [] });
    functions.get(owner)!.blocks.push(block);
  }
  for (const [from, to] of edges) {
    functions.get(places[from].owner)!.edges.push([`bb ${places[from].block}`, `bb ${places[to].block}`]);
  }
  return [...functions.values()].map(({ name, blocks, edges: jumps }) => {
    const all = blocks.sort((left, right) => left - right).map((block) => `bb ${block}`);
    return { name, ...withoutEntryAndExit(all, jumps) };
  });
}

function withoutEntryAndExit(all: string[], edges: [string, string][]): Omit<NamedGraph, 'name'> {
  const starts = edges.filter(([from]) => from === GCC_ENTRY).map(([, to]) => to);
  const entry = starts.length === 1 && starts[0] !== GCC_EXIT ? starts[0] : GCC_ENTRY;
  const names = all.filter((name) => name === entry || (name !== GCC_ENTRY && name !== GCC_EXIT));
  const numbers = new Map(names.map((name, block) => [name, block]));
  const numbered = edges.map((edge) => edge.map((name) => numbers.get(name) ?? -1) as Edge);
  const graph = {
    blocks: names.length,
    edges: numbered.filter((edge) => !edge.includes(-1)).sort(compareEdges),
    entry: numbers.get(entry),
    exits: numbered.filter(([from, to]) => from !== -1 && to === -1).map(([from]) => from),
  };
  return { graph, names };
}

function fromHand(
  name: string,
  drawing: Drawing,
  place: { file: string; line: number; warn: Warn },
): NamedGraph {
  const { nodes, edges } = drawing;
  const names = nodes.map((node) => node.name);
  const marked = (attribute: 'entry' | 'exit') =>
    nodes.flatMap((node, block) => (/^(true|yes|1)$/i.test(node[attribute] ?? '') ? [block] : []));
  const entries = marked('entry');
  if (entries.length > 1) {
    const both = `${names[entries[0]]} and ${names[entries[1]]}`;
    throw malformed(place.file, place.line, `${both} both have entry=true, but a graph has one entry`);
  }
  const { entry, dead } = entries.length > 0 ? { entry: entries[0], dead: -1 } : guessEntry(drawing);
  if (dead !== -1) {
    const guess = `took ${names[entry]} as the entry of ${name}, which leaves ${names[dead]} dead`;
    const message = printable(`${place.file}: ${guess}. Mark the entry with [entry=true].`);
    place.warn({ code: 'guessed-entry', message });
  }
  const labels = nodes.map(({ label = '' }) => (label === '\\N' ? '' : label.replace(/\\[lnr]/g, '\n')));
  return { name, graph: { blocks: nodes.length, edges, entry, exits: marked('exit') }, names, labels };
}

/** A node named entry, or else whichever reaches more: the first node, or the first that no edge enters. */
function guessEntry({ nodes, edges }: Drawing): { entry: number; dead: number } {
  const [from, to] = [0, 1].map((end) => Int32Array.from(edges, (edge) => edge[end]));
  const successors = buildAdjacency(nodes.length, [from, to]);
  const named = nodes.findIndex(({ name }) => name.toLowerCase() === 'entry');
  const entered = new Set(to);
  const candidates = named === -1 ? [0, from.find((node) => !entered.has(node)) ?? 0] : [named];
  const guesses = candidates.map((entry) => {
    const reached = reachable(successors, [entry]);
    return { entry, dead: reached.indexOf(0), live: reached.reduce((sum, flag) => sum + flag, 0) };
  });
  return guesses.sort((left, right) => right.live - left.live)[0];
}
