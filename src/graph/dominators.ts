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

/** A depth-first tree. Numbers count from 1, so that 0 can mean "none" in a fresh array. */
interface Search {
  count: number;
  numberOf: Int32Array;
  nodeAt: Int32Array;
  parentAt: Int32Array;
}

/** Whether every walk from the root to `node`, which must be reachable, meets `ancestor`. */
export function dominates({ place, size }: DominatorTree, ancestor: number, node: number): boolean {
  const offset = place[node] - place[ancestor];
  return offset >= 0 && offset < size[ancestor];
}

export function dominatorTree(root: number, successors: Adjacency, predecessors: Adjacency): DominatorTree {
  const search = searchDepthFirst(root, successors);
  return layOutTree(search, immediateDominators(search, predecessors));
}

function searchDepthFirst(root: number, { start, list }: Adjacency): Search {
  const numberOf = new Int32Array(start.length - 1);
  const nodeAt = new Int32Array(start.length);
  const parentAt = new Int32Array(start.length);
  const resumeAt = new Int32Array(start.length);
  let count = 1;
  numberOf[root] = 1;
  nodeAt[1] = root;
  resumeAt[1] = start[root];
  for (let current = 1; current !== 0;) {
    const end = start[nodeAt[current] + 1];
    let at = resumeAt[current];
    while (at < end && numberOf[list[at]] !== 0) at++;
    if (at === end) {
      current = parentAt[current];
      continue;
    }
    const child = list[at];
    resumeAt[current] = at + 1;
    numberOf[child] = ++count;
    nodeAt[count] = child;
    parentAt[count] = current;
    resumeAt[count] = start[child];
    current = count;
  }
  return { count, numberOf, nodeAt, parentAt };
}

/** Works in depth-first numbers throughout. Uses up `parentAt` as the forest that gets compressed. */
function immediateDominators(search: Search, { start, list }: Adjacency): Int32Array {
  const { count, numberOf, nodeAt, parentAt: ancestor } = search;
  const semi = new Int32Array(count + 1);
  const best = new Int32Array(count + 1);
  // A number waits in its semidominator's bucket, linked through `idom` until it leaves.
  const bucket = new Int32Array(count + 1);
  const idom = new Int32Array(count + 1);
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
  return idom;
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
function layOutTree({ count, numberOf, nodeAt }: Search, idom: Int32Array): DominatorTree {
  const parent = new Int32Array(numberOf.length).fill(NONE);
  const place = new Int32Array(numberOf.length);
  const size = new Int32Array(numberOf.length);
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
