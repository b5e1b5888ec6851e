/** The paper's proof that an ambiguous block needs a probe, made into runs. */
import { type Adjacency, neighbours } from './adjacency.js';
import { NONE } from './dominators.js';
import { SINK, SOURCE } from './flow.js';
import type { Counterexample, Run } from './graph.js';
import type { Model } from './model.js';

/**
 * `walk` leads through `node`, has no probe between its ends, and `node` is tied to neither end. So a run
 * through each end can avoid `node`, and a third run that joins them by `walk` fires no further probe.
 */
export function buildCounterexample(
  model: Model,
  node: number,
  walk: number[],
): Omit<Counterexample, 'item'> {
  const towardSource = shortestWays(model.flow.successors, SOURCE, node);
  const towardSink = shortestWays(model.flow.predecessors, SINK, node);
  const complete = (middle: number[]): Run => {
    const before = follow(towardSource, middle[0]).reverse();
    return toRun(model, [...before, ...middle, ...follow(towardSink, middle.at(-1)!)]);
  };
  const ends = [walk[0], walk.at(-1)!].filter((end) => end !== SOURCE && end !== SINK);
  const around = ends.map((end) => complete([end])).filter((run) => run.blocks.length > 0);
  const missing = around.length === 2 && isSameRun(around[0], around[1]) ? [around[0]] : around;
  return { covering: [...missing, complete(walk)], missing };
}

/** Per node: the next step of a shortest way back to `root` that avoids `avoided`. */
function shortestWays(adjacency: Adjacency, root: number, avoided: number): Int32Array {
  const steps = new Int32Array(adjacency.start.length).fill(NONE);
  const queue = [root];
  for (const current of queue) {
    for (const node of neighbours(adjacency, current)) {
      if (node === avoided || steps[node] !== NONE) continue;
      steps[node] = current;
      queue.push(node);
    }
  }
  return steps;
}

function follow(steps: Int32Array, from: number): number[] {
  const nodes = [];
  for (let node = steps[from]; node !== NONE; node = steps[node]) nodes.push(node);
  return nodes;
}

function toRun({ graph, firstNode }: Model, nodes: number[]): Run {
  const indexes = (first: number, count: number) =>
    nodes.map((node) => node - first).filter((index) => index >= 0 && index < count);
  return {
    blocks: indexes(firstNode.blocks, graph.blocks),
    edges: indexes(firstNode.edges, graph.edges.length),
  };
}

function isSameRun(left: Run, right: Run): boolean {
  return left.edges.join() === right.edges.join();
}
