/** Reads what `mincov infer` takes, a plan file and the probes that fired, and infers the rest. */
import { isRecord } from '../data/formats.js';
import { MincovError } from '../errors.js';
import { checkGraph } from '../graph/check.js';
import { GraphError, show } from '../graph/errors.js';
import { GRAPH_PLAN_FORMAT } from '../graph/graph.js';
import { checkPlan, infer } from '../graph/infer.js';
import type { JsonFile, JsonPath } from './json-file.js';
import { type FunctionPlan, nameOf, PLAN_FILE_FORMAT, PLAN_FILE_VERSION } from './plan-file.js';

export interface FunctionCoverage {
  name?: string;
  covered: number[];
  uncovered: number[];
  coveredNames?: string[];
  uncoveredNames?: string[];
}

export function inferFunctions(planFile: JsonFile, hitsFile: JsonFile): FunctionCoverage[] {
  const functions = readPlans(planFile);
  const hitsOf = matchHits(functions, hitsFile);
  return functions.map((made) => {
    const { hits = [], path = [] } = hitsOf.get(made) ?? {};
    const covered = blame(hitsFile, path, made, () => infer(made, toProbes(made, hits)));
    const isCovered = new Set(covered);
    const uncovered = (made.targets ?? [...made.facts.keys()]).filter((item) => !isCovered.has(item));
    const name = (items: number[]) => made.names && items.map((item) => nameOf(made, made.cover, item));
    return {
      name: made.name,
      covered,
      uncovered,
      coveredNames: name(covered),
      uncoveredNames: name(uncovered),
    };
  });
}

/** Takes the output of `mincov plan --json`, or one plan from the library. */
function readPlans(file: JsonFile): FunctionPlan[] {
  const { format, version, functions } = isRecord(file.value) ? file.value : ({} as Record<string, unknown>);
  if (format === GRAPH_PLAN_FORMAT) return [checked(file, [], file.value as FunctionPlan)];
  if (format !== PLAN_FILE_FORMAT) {
    throw new MincovError(
      'foreign-data',
      `${file.name} is not a plan. Make one with: mincov plan <file> --json`,
    );
  }
  if (version !== PLAN_FILE_VERSION) {
    const versions = `version ${show(version)}, and this mincov reads version ${PLAN_FILE_VERSION}`;
    throw new MincovError('newer-data', `${file.name} has ${versions}. Upgrade mincov, or plan again.`);
  }
  if (!Array.isArray(functions)) throw file.fault(['functions'], 'functions must be an array');
  return functions.map((made, index) => checked(file, ['functions', index], made));
}

function checked(file: JsonFile, path: JsonPath, made: FunctionPlan): FunctionPlan {
  blame(file, path, made, () => {
    checkPlan(made);
    if (made.names !== undefined) checkGraph(made);
  });
  return made;
}

/** A list will do for a single function. Otherwise hits go by name, and a function left out did not run. */
function matchHits(
  functions: FunctionPlan[],
  file: JsonFile,
): Map<FunctionPlan, { hits: unknown; path: JsonPath }> {
  const { value } = file;
  if (Array.isArray(value) && functions.length === 1)
    return new Map([[functions[0], { hits: value, path: [] }]]);
  if (!isRecord(value) || (functions.length === 1 && functions[0].name === undefined)) {
    const byName = `an object such as {${show(functions[0]?.name)}: [0, 2]}, with the probes that fired in each function`;
    throw file.fault(
      [],
      `hits must be ${functions.length === 1 ? 'a list of the probes that fired' : byName}`,
    );
  }
  const plans = new Map(functions.map((made) => [made.name, made]));
  return new Map(
    Object.entries(value).map(([name, hits]) => {
      const made = plans.get(name);
      if (!made) throw file.fault([name], `the plan has no function ${show(name)}`);
      return [made, { hits, path: [name] }];
    }),
  );
}

/** Replaces probes' names by their numbers. Whatever else is wrong is left for `infer`. */
function toProbes({ probes, probeNames }: FunctionPlan, hits: unknown): number[] {
  if (!Array.isArray(hits) || !Array.isArray(probeNames)) return hits as number[];
  const numbers = new Map<unknown, number | undefined>();
  probeNames.forEach((name, probe) => numbers.set(name, numbers.has(name) ? undefined : probes[probe]));
  return hits.map((hit) => {
    if (typeof hit !== 'string') return hit;
    const fault = numbers.has(hit)
      ? 'parallel edges share that name; use numbers'
      : `the probes are ${show(probeNames)}`;
    if (numbers.get(hit) === undefined)
      throw new GraphError('bad-hits', `hits holds ${show(hit)}, but ${fault}`);
    return numbers.get(hit);
  });
}

function blame<Result>(file: JsonFile, path: JsonPath, made: FunctionPlan, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GraphError)) throw error;
    throw file.fault(path, made?.name === undefined ? error.message : `in ${made.name}, ${error.message}`);
  }
}
