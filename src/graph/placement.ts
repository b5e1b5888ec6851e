/** The fewest node probes from which every node's coverage follows, and the rules that infer it. */
import type { Digraph } from './adjacency.js';
import { AMBIGUOUS, type Chains, findChains, FROM_PREDECESSORS } from './chains.js';
import { NONE } from './dominators.js';
import { analyzeFlow, FIRST_REAL_NODE, type Flow } from './flow.js';
import { RuleWriter, UNKNOWN } from './rule-writer.js';
import { type Inference, NEVER } from './rules.js';

export { SINK, SOURCE } from './flow.js';

export interface ProbePlacement {
  /** The node that carries each probe, in rising order. */
  probes: Int32Array;
  /** Per node: its fact, or `NEVER` for the source, the sink and dead nodes. */
  factOf: Int32Array;
  inference: Inference;
}

/**
 * One graph may hold many functions, all hung between `SOURCE` and `SINK`. A node that cannot reach `SINK`
 * counts as an exit. Of the nodes that could carry a probe, the one of least `cost` does, or the first.
 */
export function placeProbes(graph: Digraph, cost?: ArrayLike<number>): ProbePlacement {
  const flow = analyzeFlow(graph);
  const chains = findChains(flow);
  return inferFromProbes(flow, chains, chooseProbes(chains, cost));
}

/** A probe on each of these nodes. Nothing is inferred, so no other node has a fact. */
export function probeEach(chosen: Iterable<number>, nodes: number): ProbePlacement {
  const probes = Int32Array.from(chosen).sort();
  const factOf = new Int32Array(nodes).fill(NEVER);
  probes.forEach((node, probe) => (factOf[node] = probe));
  return { probes, factOf, inference: { probes: probes.length, rules: [] } };
}

export function probeEvery(nodes: number): ProbePlacement {
  return probeEach(
    Array.from({ length: nodes - FIRST_REAL_NODE }, (_, at) => FIRST_REAL_NODE + at),
    nodes,
  );
}

export function chooseProbes({ count, kind, first, next }: Chains, cost?: ArrayLike<number>): Int32Array {
  const probes = new Int32Array(count);
  let length = 0;
  for (let chain = 0; chain < count; chain++) {
    if (kind[chain] !== AMBIGUOUS) continue;
    let cheapest = first[chain];
    for (let node = next[cheapest]; cost && node !== NONE; node = next[node]) {
      if (cost[node] < cost[cheapest]) cheapest = node;
    }
    probes[length++] = cheapest;
  }
  return probes.slice(0, length).sort();
}

/** Writes a rule for each chain that is not ambiguous. An ambiguous one with no probe counts as not run. */
export function inferFromProbes(flow: Flow, chains: Chains, probes: Int32Array): ProbePlacement {
  const { count, chainOf, kind } = chains;
  const chainFacts = new Int32Array(count);
  for (let chain = 0; chain < count; chain++) chainFacts[chain] = kind[chain] === AMBIGUOUS ? NEVER : UNKNOWN;
  for (let probe = 0; probe < probes.length; probe++) chainFacts[chainOf[probes[probe]]] = probe;
  const writer = new RuleWriter(probes.length);
  const factOf = inferChains(flow, chains, chainFacts, writer);
  return { probes, factOf, inference: writer.toInference() };
}

/**
 * Writes a rule for each chain whose fact is `UNKNOWN`, and returns each node's fact. `addProbes` may add
 * operands to a chain's rule. The paper shows that chains never follow from each other in a circle.
 */
export function inferChains(
  flow: Flow,
  chains: Chains,
  chainFacts: Int32Array,
  writer: RuleWriter,
  addProbes?: (chain: number) => void,
): Int32Array {
  const { count, chainOf, kind, first, last } = chains;
  const pending: number[] = [];
  for (let root = 0; root < count; root++) {
    if (chainFacts[root] === UNKNOWN) pending.push(root);
    while (pending.length > 0) {
      const depth = pending.length;
      const chain = pending[depth - 1];
      if (chainFacts[chain] === UNKNOWN) {
        const isBackward = kind[chain] === FROM_PREDECESSORS;
        const node = isBackward ? first[chain] : last[chain];
        const { start, list } = isBackward ? flow.predecessors : flow.successors;
        const { parent } = isBackward ? flow.postDominators : flow.dominators;
        for (let at = start[node]; at < start[node + 1]; at++) {
          const operand = chainOf[list[at]];
          if (operand === NONE || operand === chain || parent[list[at]] !== node) continue;
          if (chainFacts[operand] === UNKNOWN) pending.push(operand);
          else writer.add(chainFacts[operand]);
        }
        if (pending.length > depth) {
          writer.discard();
          continue;
        }
        addProbes?.(chain);
        chainFacts[chain] = writer.finish();
      }
      pending.pop();
    }
  }
  const factOf = new Int32Array(flow.nodes);
  for (let node = 0; node < flow.nodes; node++) {
    factOf[node] = chainOf[node] === NONE ? NEVER : chainFacts[chainOf[node]];
  }
  return factOf;
}
