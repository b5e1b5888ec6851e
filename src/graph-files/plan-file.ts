/** What `mincov plan --json` writes. Each function is also a whole graph and a whole plan for the library. */
import { MincovError } from '../errors.js';
import { countOf } from '../graph/check.js';
import { GraphError } from '../graph/errors.js';
import type { Graph, GraphPlan, Kind } from '../graph/graph.js';
import { describeRuns, plan } from '../graph/plan.js';
import { type NamedGraph, printable } from './named-graph.js';

export const PLAN_FILE_FORMAT = 'mincov-graph-plans';
export const PLAN_FILE_VERSION = 1;

export interface FunctionPlan
  extends Graph, GraphPlan, Pick<NamedGraph, 'name' | 'line' | 'names' | 'labels' | 'virtualEntry'> {
  /** How many blocks or edges get an answer; in a source file, how many of Istanbul's items. */
  items: number;
  /** With `names`: what each probe is called. */
  probeNames?: string[];
}

export interface PlanFile {
  format: typeof PLAN_FILE_FORMAT;
  version: typeof PLAN_FILE_VERSION;
  functions: FunctionPlan[];
  totals: { items: number; probes: number };
}

export function planFunctions(graphs: NamedGraph[], cover: Kind, probe: Kind): PlanFile {
  const functions = graphs.map((graph) => planFunction(graph, cover, probe));
  const items = functions.reduce((sum, each) => sum + each.items, 0);
  const probes = functions.reduce((sum, each) => sum + each.probes.length, 0);
  return { format: PLAN_FILE_FORMAT, version: PLAN_FILE_VERSION, functions, totals: { items, probes } };
}

/** One line a function, so that a diff or a search shows something useful. */
export function formatPlanFile({ format, version, functions, totals }: PlanFile): string {
  const lines = functions.map((each) => JSON.stringify(each)).join(',\n');
  return `{"format":"${format}","version":${version},"functions":[\n${lines}\n],"totals":${JSON.stringify(totals)}}\n`;
}

/** Hits go by function name, so the second `f` becomes `f#2`. */
export function withUniqueNames(graphs: NamedGraph[]): NamedGraph[] {
  const given = new Set(graphs.map(({ name }) => name));
  const counts = new Map<string, number>();
  return graphs.map((graph) => {
    let count = (counts.get(graph.name) ?? 0) + 1;
    while (count > 1 && given.has(`${graph.name}#${count}`)) count++;
    counts.set(graph.name, count);
    return count === 1 ? graph : { ...graph, name: `${graph.name}#${count}` };
  });
}

export function nameOf(graph: Graph & Pick<NamedGraph, 'names'>, kind: Kind, index: number): string {
  if (kind === 'blocks') return graph.names?.[index] ?? String(index);
  const ends = (graph.edges[index] ?? [graph.entry ?? 0]).map((block) => nameOf(graph, 'blocks', block));
  return ends.length === 1 ? `-> ${ends[0]}` : ends.join(' -> ');
}

function planFunction(described: NamedGraph, cover: Kind, probe: Kind): FunctionPlan {
  const { name, line, graph, names, labels, virtualEntry } = described;
  const made = planOrExplain(described, cover, probe);
  const items = (cover === 'blocks' ? described.items : undefined) ?? countOf(graph, cover);
  const probeNames = names && made.probes.map((index) => nameOf({ ...graph, names }, probe, index));
  const { probes, ...inference } = made;
  return { name, line, items, probes, probeNames, ...graph, names, labels, virtualEntry, ...inference };
}

function planOrExplain(
  { name, graph, names, cost, virtualEntry }: NamedGraph,
  cover: Kind,
  probe: Kind,
): GraphPlan {
  const skipsCaller = virtualEntry && cover === 'blocks';
  const targets = skipsCaller ? Array.from({ length: graph.blocks - 1 }, (_, index) => index + 1) : undefined;
  // An edge runs no more often than the colder of its ends.
  const prices =
    cost && probe === 'edges' ? graph.edges.map(([from, to]) => Math.min(cost[from], cost[to])) : cost;
  try {
    return plan(graph, { cover, probe, targets, cost: prices });
  } catch (error) {
    if (!(error instanceof GraphError)) throw error;
    if (!error.counterexample) throw new MincovError(error.code, printable(`In ${name}, ${error.message}.`));
    const { item, covering, missing } = error.counterexample;
    const named = { ...graph, names };
    const blockName = (block: number) => nameOf(named, 'blocks', block);
    const lines = [
      `In ${name}, no block probes can tell whether edge ${item} (${nameOf(named, 'edges', item)}) ran. Use --probe edges.`,
      'These two sets of runs cover the same blocks, and only the first covers that edge:',
      `  ${describeRuns(covering, blockName)}`,
      `  ${describeRuns(missing, blockName)}`,
    ];
    throw new MincovError(error.code, lines.map(printable).join('\n'));
  }
}
