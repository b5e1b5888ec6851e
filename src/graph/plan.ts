/** The paper's four problems, and their restriction to targets. */
import { AMBIGUOUS, findChains } from './chains.js';
import { checkCost, checkProblem, countOf, type Prices, type Problem } from './check.js';
import { chooseEdgeProbes } from './cut-choice.js';
import { findCuts, inferFromCuts } from './cuts.js';
import { NONE } from './dominators.js';
import { GraphError } from './errors.js';
import { type Graph, GRAPH_PLAN_FORMAT, GRAPH_PLAN_VERSION } from './graph.js';
import type { GraphPlan, Kind, PlanOptions, Run } from './graph.js';
import { Groups } from './groups.js';
import { buildModel, type Model } from './model.js';
import { chooseProbes, inferFromProbes, type ProbePlacement } from './placement.js';
import { toArray } from './rule-writer.js';
import { chooseForTargets, findCarriers } from './targets.js';
import { verify } from './verify.js';

interface Solution extends ProbePlacement {
  lowerBound: number;
}

const SOLVERS = {
  blocks: { blocks: solveByChains, edges: solveByCuts },
  edges: { blocks: solveByGroups, edges: solveByChains },
};

/** Chooses the blocks or edges to probe, so that `infer` can tell what ran. */
export function plan(graph: Graph, options: PlanOptions = {}): GraphPlan {
  const problem = checkProblem(graph, options);
  const { cover, probe, targets } = problem;
  const prices = checkCost(problem, options.cost);
  const model = buildModel(graph, cover === 'edges' || (probe === 'edges' && targets !== undefined));
  const solve = targets ? solveByGroups : SOLVERS[cover][probe];
  const { probes, factOf, inference, lowerBound } = solve(problem, model, prices);
  const first = model.firstNode;
  const facts = factOf.subarray(first[cover], first[cover] + countOf(graph, cover));
  return {
    format: GRAPH_PLAN_FORMAT,
    version: GRAPH_PLAN_VERSION,
    cover,
    probe,
    probes: toArray(probes.map((node) => node - first[probe])),
    lowerBound,
    ...(targets && { targets }),
    facts: targets?.map((item) => facts[item]) ?? toArray(facts),
    rules: inference.rules,
  };
}

function solveByChains(problem: Problem, model: Model, prices: Prices): Solution {
  const chains = findChains(model.flow);
  const cost = prices || problem.probe === 'edges' ? nodeCosts(model, problem.probe, prices) : undefined;
  const probes = neededProbes(problem, model, chooseProbes(chains, cost));
  return { ...inferFromProbes(model.flow, chains, probes), lowerBound: probes.length };
}

function solveByCuts(_: Problem, model: Model, prices: Prices): Solution {
  const cuts = findCuts(model);
  const { probes, lowerBound } = chooseEdgeProbes(cuts, prices);
  return { ...inferFromCuts(model, cuts, probes), probes: edgeNodes(model, probes), lowerBound };
}

function edgeNodes({ firstNode }: Model, edges: Int32Array): Int32Array {
  return edges.map((edge) => firstNode.edges + edge);
}

function solveByGroups(problem: Problem, model: Model, prices: Prices): Solution {
  const groups = new Groups(model.flow, itemNodes(problem, model));
  const cost = nodeCosts(model, problem.probe, prices);
  if (problem.cover === 'edges' && problem.probe === 'blocks')
    refuseIfImpossible(problem, model, groups, cost);
  const full = fullPlan(problem, model, prices);
  if (!problem.targets) return { ...groups.infer(full.probes), lowerBound: full.lowerBound };
  return {
    ...groups.infer(chooseForTargets(groups, full.probes, cost)),
    lowerBound: boundForTargets(groups),
  };
}

/** The probes for every item. Block probes tell no more about edges than the blocks' own coverage does. */
function fullPlan(problem: Problem, model: Model, prices: Prices): Pick<Solution, 'probes' | 'lowerBound'> {
  const { graph, cover, probe } = problem;
  const own = cover === probe ? model : buildModel(graph, false);
  if (cover === 'blocks' && probe === 'edges') {
    const { probes, lowerBound } = chooseEdgeProbes(findCuts(own), prices);
    return { probes: edgeNodes(model, probes), lowerBound };
  }
  const probes = neededProbes(
    problem,
    model,
    chooseProbes(findChains(own.flow), nodeCosts(own, probe, prices)),
  );
  return { probes, lowerBound: probes.length };
}

/** Where the entry is an exit, its probe says only that a run began, which no edge's answer needs. */
function neededProbes({ graph, cover }: Problem, model: Model, probes: Int32Array): Int32Array {
  const { entry, isExit, firstNode } = model;
  if (cover === 'blocks' || !isExit[entry]) return probes;
  const beginnings = [firstNode.blocks + entry, firstNode.edges + graph.edges.length];
  return probes.filter((node) => !beginnings.includes(node));
}

function nodeCosts({ graph, flow, entry, isExit, firstNode }: Model, probe: Kind, prices: Prices) {
  const places = countOf(graph, probe) + (probe === 'edges' ? isExit[entry] : 0);
  const cost = new Float64Array(flow.nodes).fill(Infinity);
  if (prices) cost.set(prices.subarray(0, places), firstNode[probe]);
  else cost.fill(0, firstNode[probe], firstNode[probe] + places);
  return cost;
}

function itemNodes({ graph, cover, targets }: Problem, { firstNode }: Model): Int32Array {
  const first = firstNode[cover];
  if (targets) return Int32Array.from(targets, (item) => first + item);
  return new Int32Array(countOf(graph, cover)).map((_, item) => first + item);
}

/** An ambiguous chain that holds a target needs a probe of its own, and any live target needs one. */
function boundForTargets({ flow, targets }: Groups): number {
  const { chainOf, kind } = findChains(flow);
  const ambiguous = targets.filter((target) => kind[chainOf[target]] === AMBIGUOUS);
  return Math.max(ambiguous.length, Math.min(targets.length, 1));
}

/** Blocks determine an edge only if it always runs together with one of them. */
function refuseIfImpossible(problem: Problem, model: Model, groups: Groups, cost: Float64Array): void {
  const carrierOf = findCarriers(groups, cost);
  const node = groups.targets.find((target) => carrierOf[target] === NONE);
  if (node === undefined) return;
  const { graph } = problem;
  const edge = node - model.firstNode.edges;
  const everyBlock = new Int32Array(graph.blocks).map((_, block) => block);
  const { counterexample } = verify(graph, everyBlock, { cover: 'edges', targets: [edge] });
  const { covering, missing } = counterexample!;
  const message =
    `no block probes can tell whether edge ${edge} (${graph.edges[edge].join(' → ')}) ran: the runs ` +
    `${describeRuns(covering)} and ${describeRuns(missing)} cover the same blocks; probe edges instead`;
  throw new GraphError('impossible', message, { counterexample });
}

const SHOWN_BLOCKS = 20;

/** Writes a set of runs as `{0 → 1 → 3, 0 → 2 → 3}`, and cuts long ones short. */
export function describeRuns(runs: Run[], nameOf: (block: number) => string = String): string {
  const describe = ({ blocks }: Run) =>
    [...blocks.slice(0, SHOWN_BLOCKS).map(nameOf), ...(blocks.length > SHOWN_BLOCKS ? ['…'] : [])].join(
      ' → ',
    );
  return `{${runs.map(describe).join(', ')}}`;
}
