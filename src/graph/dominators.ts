/**
 * Lengauer and Tarjan's dominators with path compression: O(E log V) on every graph, where the iterative
 * and the semi-NCA algorithms are quadratic on some. Swap the two adjacencies for post-dominators.
 */
import type { Adjacency } from './adjacency.js';

export const NONE = -1;

export interface DominatorTree {
  /** The immediate dominator; `NONE` for the root and for a node that the root cannot reach. */
  parent: Int32Array;
  /** The node's place in a pre-order of the tree. Its subtree takes the `size` places from there. */
  place: Int32Array;
  /** 0 for a node that the root cannot reach. */
  size: Int32Array;
}

/**
 * Scratch space, which several trees of one graph can share: fresh memory costs more than the algorithm.
 * All but `numberOf` go by depth-first numbers. Those count from 1, so that 0 can mean "none".
 */
export type Workspace = Record<'numberOf' | 'nodeAt' | 'ancestor' | 'semi' | 'best' | 'idom', Int32Array>;

export function createWorkspace(nodes: number): Workspace {
  const length = nodes + 1;
  const memory = new Int32Array(6 * length);
  const [numberOf, nodeAt, ancestor, semi, best, idom] = [0, 1, 2, 3, 4, 5].map((part) =>
    memory.subarray(part * length, (part + 1) * length),
  );
  return { numberOf, nodeAt, ancestor, semi, best, idom };
}

/** Whether every walk from the root to `node`, which must be reachable, meets `ancestor`. */
export function dominates({ place, size }: DominatorTree, ancestor: number, node: number): boolean {
  const offset = place[node] - place[ancestor];
  return offset >= 0 && offset < size[ancestor];
}

export function dominatorTree(
  root: number,
  successors: Adjacency,
  predecessors: Adjacency,
  workspace: Workspace,
): DominatorTree {
  const count = searchDepthFirst(root, successors, workspace);
  findImmediateDominators(count, predecessors, workspace);
  return layOutTree(count, workspace);
}

/** Numbers the nodes, sets `ancestor` to each one's parent in the search, and returns their count. */
function searchDepthFirst(root: number, { start, list }: Adjacency, workspace: Workspace): number {
  const { numberOf, nodeAt, ancestor, semi: resumeAt } = workspace;
  numberOf.fill(0);
  ancestor[1] = 0;
  let count = 1;
  numberOf[root] = 1;
  nodeAt[1] = root;
  resumeAt[1] = start[root];
  for (let current = 1; current !== 0;) {
    const end = start[nodeAt[current] + 1];
    let at = resumeAt[current];
    while (at < end && numberOf[list[at]] !== 0) at++;
    if (at === end) {
      current = ancestor[current];
      continue;
    }
    const child = list[at];
    resumeAt[current] = at + 1;
    numberOf[child] = ++count;
    nodeAt[count] = child;
    ancestor[count] = current;
    resumeAt[count] = start[child];
    current = count;
  }
  return count;
}

/** Fills `idom`. A number waits in its semidominator's bucket, linked through `idom` until it leaves. */
function findImmediateDominators(count: number, { start, list }: Adjacency, workspace: Workspace): void {
  const { numberOf, nodeAt, ancestor, semi, best, idom } = workspace;
  // A number's bucket is emptied just before its `best` is first set, so the two share an array.
  const bucket = best.fill(0);
  for (let current = count; current >= 1; current--) {
    for (let waiting = bucket[current]; waiting !== 0;) {
      const following = idom[waiting];
      if (ancestor[waiting] > current) compress(ancestor, best, semi, waiting, current);
      idom[waiting] = semi[best[waiting]] < current ? best[waiting] : current;
      waiting = following;
    }
    const node = nodeAt[current];
    let least = ancestor[current];
    for (let at = start[node]; at < start[node + 1]; at++) {
      let candidate = numberOf[list[at]];
      if (candidate > current) {
        if (ancestor[candidate] > current) compress(ancestor, best, semi, candidate, current);
        candidate = semi[best[candidate]];
      }
      if (candidate !== 0 && candidate < least) least = candidate;
    }
    semi[current] = least;
    best[current] = current;
    idom[current] = bucket[least];
    bucket[least] = current;
  }
  for (let current = 2; current <= count; current++) {
    if (idom[current] !== semi[current]) idom[current] = idom[idom[current]];
  }
}

/**
 * Sets `best[leaf]` to the number with the least semidominator among the ancestors above `limit`, and
 * shortens the path. The links are reversed on the way up, so the way down needs no stack.
 */
function compress(
  ancestor: Int32Array,
  best: Int32Array,
  semi: Int32Array,
  leaf: number,
  limit: number,
): void {
  let below = 0;
  let top = leaf;
  while (ancestor[top] > limit) {
    const above = ancestor[top];
    ancestor[top] = below;
    below = top;
    top = above;
  }
  while (below !== 0) {
    const following = ancestor[below];
    if (semi[best[top]] < semi[best[below]]) best[below] = best[top];
    ancestor[below] = ancestor[top];
    top = below;
    below = following;
  }
}

/** A dominator has a lower number than what it dominates, so two sweeps replace a walk of the tree. */
function layOutTree(count: number, { nodeAt, idom }: Workspace): DominatorTree {
  const nodes = nodeAt.length - 1;
  const parent = new Int32Array(nodes).fill(NONE);
  const place = new Int32Array(nodes);
  const size = new Int32Array(nodes);
  for (let current = count; current >= 2; current--) {
    const node = nodeAt[current];
    const above = (parent[node] = nodeAt[idom[current]]);
    place[node] = size[above] + 1;
    size[above] += ++size[node];
  }
  size[nodeAt[1]]++;
  for (let current = 2; current <= count; current++) {
    const node = nodeAt[current];
    place[node] += place[parent[node]];
  }
  return { parent, place, size };
}
