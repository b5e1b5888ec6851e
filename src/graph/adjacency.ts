/** Edge `i` leads from `from[i]` to `to[i]`; nodes are numbered from 0. */
export interface Digraph {
  nodes: number;
  from: ArrayLike<number>;
  to: ArrayLike<number>;
}

/** The neighbours of `node` are `list[start[node]] … list[start[node + 1] - 1]`. */
export interface Adjacency {
  start: Int32Array;
  list: Int32Array;
}

/** Pairs of a node and something to list under it. */
export type Entries = [keys: ArrayLike<number>, values: ArrayLike<number>];

/** Lists each value under its key, in the order given. A negative key leaves its value out. */
export function buildAdjacency(nodes: number, ...parts: Entries[]): Adjacency {
  const start = new Int32Array(nodes + 1);
  for (const [keys] of parts) for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) start[keys[at]]++;
  for (let node = 0; node < nodes; node++) start[node + 1] += start[node];
  const list = new Int32Array(start[nodes]);
  for (const [keys, values] of parts.reverse()) {
    for (let at = keys.length - 1; at >= 0; at--) if (keys[at] >= 0) list[--start[keys[at]]] = values[at];
  }
  return { start, list };
}

export function neighbours({ start, list }: Adjacency, node: number): Int32Array {
  return list.subarray(start[node], start[node + 1]);
}

/** Returns 1 for each node that a walk from one of `roots` can reach. */
export function reachable({ start, list }: Adjacency, roots: Iterable<number>): Uint8Array {
  const reached = new Uint8Array(start.length - 1);
  const queue = new Int32Array(reached.length);
  let length = 0;
  for (const root of roots) {
    if (!reached[root]) queue[length++] = root;
    reached[root] = 1;
  }
  for (let done = 0; done < length; done++) {
    const node = queue[done];
    for (let at = start[node]; at < start[node + 1]; at++) {
      if (reached[list[at]]) continue;
      reached[list[at]] = 1;
      queue[length++] = list[at];
    }
  }
  return reached;
}
