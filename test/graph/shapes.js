/** Families of graphs that are hard in different ways. Each takes about the number of blocks wanted. */
import { seeded } from './random-graphs.js';

/** Calls `addEdges(edge, step)` for each of `steps` steps. */
function build(blocks, steps, addEdges) {
  const edges = [];
  const edge = (from, to) => edges.push([from, to]);
  for (let step = 0; step < steps; step++) addEdges(edge, step);
  return { blocks, edges };
}

/** The same graph with its edges turned round, which hands the hard part to the post-dominators. */
function mirrored({ blocks, edges }) {
  for (const edge of edges) edge.reverse();
  return { blocks, edges, entry: blocks - 1 };
}

function chain(blocks) {
  return build(blocks, blocks - 1, (edge, block) => edge(block, block + 1));
}

function earlyReturns(size) {
  const tests = size >> 1;
  return build(2 * tests + 1, tests, (edge, step) => {
    edge(2 * step, 2 * step + 1);
    edge(2 * step, 2 * step + 2);
  });
}

function diamonds(size) {
  const count = Math.floor(size / 3);
  return build(3 * count + 1, count, (edge, step) => {
    for (const arm of [3 * step + 1, 3 * step + 2]) {
      edge(3 * step, arm);
      edge(arm, 3 * step + 3);
    }
  });
}

/** Each header may skip its loop, and each latch goes back to its header. */
function loopNest(size) {
  const depth = size >> 1;
  return build(2 * depth + 1, depth, (edge, header) => {
    const latch = 2 * depth - 1 - header;
    edge(header, header + 1);
    edge(header, latch + 1);
    edge(latch, header);
  });
}

function hugeSwitch(blocks) {
  return build(blocks, blocks - 2, (edge, step) => {
    edge(0, step + 1);
    edge(step + 1, blocks - 1);
  });
}

/** A path with a jump from each block to one nearby, forward or back, so loops have many entries. */
function irreducible(blocks) {
  const draw = seeded(blocks);
  return build(blocks, blocks - 1, (edge, block) => {
    edge(block, block + 1);
    edge(block, Math.max(0, Math.min(blocks - 1, block - 100 + draw(201))));
  });
}

/** A two-way path entered at both ends: iterative dominators learn one block in each pass. */
function twoWayPath(blocks) {
  const last = blocks - 2;
  return build(blocks, last, (edge, block) => {
    edge(block, block + 1);
    if (block > 0) return edge(block + 1, block);
    edge(0, last);
    edge(last, last + 1);
  });
}

/** Leaves that hang on both ends of a long path: semi-NCA climbs the whole path for each. */
function comb(size) {
  const length = size >> 1;
  return build(2 * length + 2, length, (edge, step) => {
    const leaf = length + 1 + step;
    edge(step, step + 1);
    edge(length, leaf);
    edge(0, leaf);
    edge(leaf, 2 * length + 1);
  });
}

/** Edges from the end of a path back to all of it: without path compression, each climbs the path. */
function fanBack(blocks) {
  return build(blocks, blocks - 1, (edge, block) => {
    edge(block, block + 1);
    if (block < blocks - 2) edge(blocks - 2, block);
  });
}

/** Back edges that keep the compressed forest as deep as it can get: a binomial tree. */
function binomialBackEdges(blocks) {
  return build(blocks, blocks - 1, (edge, block) => {
    edge(block, block + 1);
    if (block > 0) edge(Math.min(block + (block & -block) - 1, blocks - 2), block);
  });
}

export const SHAPES = {
  chain,
  'early returns': earlyReturns,
  diamonds,
  'loop nest': loopNest,
  switch: hugeSwitch,
  irreducible,
  'two-way path': twoWayPath,
  comb,
  'comb, mirrored': (size) => mirrored(comb(size)),
  'fan of back edges': fanBack,
  'binomial back edges': binomialBackEdges,
};

export const diamond = {
  blocks: 4,
  edges: [
    [0, 1],
    [0, 2],
    [1, 3],
    [2, 3],
  ],
};
