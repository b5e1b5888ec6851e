import { isIndex, isList, isRecord } from './check.js';
import { GraphError, show } from './errors.js';
import { GRAPH_PLAN_FORMAT, GRAPH_PLAN_VERSION, type GraphPlan } from './graph.js';
import { evaluateFacts, NEVER } from './rules.js';

/** Returns the blocks or edges that ran, in rising order, given the members of `probes` that fired. */
export function infer(plan: GraphPlan, hits: Iterable<number>): number[] {
  checkPlan(plan);
  const { probes, rules, targets } = plan;
  const facts = evaluateFacts({ probes: probes.length, rules }, firedProbes(plan, hits));
  const covered: number[] = [];
  plan.facts.forEach((fact, at) => {
    if (fact !== NEVER && facts[fact]) covered.push(targets ? targets[at] : at);
  });
  return covered;
}

function firedProbes({ probes }: GraphPlan, hits: Iterable<number>): boolean[] {
  if (!isList(hits)) {
    throw new GraphError('bad-hits', `hits must be a list of the probes that fired, not ${show(hits)}`);
  }
  const unmatched = new Set(hits);
  const fired = probes.map((probe) => unmatched.delete(probe));
  if (unmatched.size === 0) return fired;
  const [stray] = unmatched;
  throw new GraphError('bad-hits', `hits holds ${show(stray)}, but the plan's probes are ${show(probes)}`);
}

/** A plan may have come through a file, and a damaged one must not give a wrong answer quietly. */
export function checkPlan(plan: GraphPlan): void {
  if (!isRecord(plan) || plan.format !== GRAPH_PLAN_FORMAT) {
    throw new GraphError('bad-plan', `this is not a plan: its format is not "${GRAPH_PLAN_FORMAT}"`);
  }
  if (plan.version !== GRAPH_PLAN_VERSION) {
    const versions = `version ${show(plan.version)}, and this mincov reads version ${GRAPH_PLAN_VERSION}`;
    throw new GraphError('bad-plan', `the plan has ${versions}; upgrade mincov or plan again`);
  }
  const { probes, rules, facts, targets } = plan;
  if (!isRising(probes)) throw damaged('probes');
  const factCount = Array.isArray(rules) ? countFacts(probes.length, rules) : undefined;
  if (factCount === undefined) throw damaged('rules');
  if (!Array.isArray(facts) || !facts.every((fact) => fact === NEVER || isIndex(fact, factCount))) {
    throw damaged('facts');
  }
  if (targets !== undefined && !(isRising(targets) && targets.length === facts.length))
    throw damaged('targets');
}

/** Undefined unless each rule is whole and uses only earlier facts. */
function countFacts(probes: number, rules: number[]): number | undefined {
  let facts = probes;
  for (let at = 0; at < rules.length; facts++) {
    if (!isIndex(rules[at], rules.length - at)) return undefined;
    const end = at + rules[at] + 1;
    for (at++; at < end; at++) if (!isIndex(rules[at], facts)) return undefined;
  }
  return facts;
}

function isRising(values: number[]): boolean {
  return (
    Array.isArray(values) &&
    values.every((value, at) => Number.isInteger(value) && value > (values[at - 1] ?? -1))
  );
}

function damaged(field: string): GraphError {
  return new GraphError('bad-plan', `the plan's ${field} are missing or damaged; plan again`);
}
