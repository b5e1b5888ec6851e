/** The examples of "Minimum Coverage Instrumentation", with its v1 as block 0. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { infer, plan, verify } from '../../dist/graph/index.js';
import { range } from './random-graphs.js';
import { SHAPES } from './shapes.js';

/** Reads "0>1 1>2". */
function graphOf(text) {
  const edges = text.split(' ').map((edge) => edge.split('>').map(Number));
  return { blocks: Math.max(...edges.flat()) + 1, edges };
}

test('example 1: a diamond needs its two arms', () => {
  const made = plan(graphOf('0>1 1>3 0>2 2>3'));
  assert.deepEqual(made.probes, [1, 2]);
  assert.deepEqual(infer(made, []), []);
  assert.deepEqual(infer(made, [1]), [0, 1, 3]);
  assert.deepEqual(infer(made, [2]), [0, 2, 3]);
  assert.deepEqual(infer(made, [1, 2]), [0, 1, 2, 3]);
});

test('example 2: the one ambiguous block of a triangle is not enough', () => {
  const triangle = graphOf('0>1 1>2 0>2');
  assert.deepEqual(verify(triangle, [1]).counterexample, {
    item: 0,
    covering: [{ blocks: [0, 2], edges: [2] }],
    missing: [],
  });
  assert.deepEqual(plan(triangle).probes, [0, 1]);
  assert.deepEqual(plan(triangle, { cost: [2, 0, 1] }).probes, [1, 2]);
});

test('the layered graph: blocks cannot tell its edges, and edges can', () => {
  const layers = graphOf('0>1 0>2 1>3 1>4 2>3 2>4 3>5 4>5');
  const message = /edge 2 \(1 → 3\) ran: the runs \{.*0 → 1 → 3 → 5\} and \{.*\} cover the same blocks/;
  assert.throws(() => plan(layers, { cover: 'edges' }), { code: 'impossible', message });
  assert.deepEqual(plan(layers, { cover: 'edges', probe: 'edges' }).probes, [2, 3, 4, 5]);
});

test('appendix: a path with self-loops needs one probe, where counting needs one a block', () => {
  for (const blocks of [1, 2, 9]) {
    const edges = [...SHAPES.chain(blocks).edges, ...range(blocks).map((block) => [block, block])];
    const made = plan({ blocks, edges, exits: [blocks - 1] });
    assert.equal(made.probes.length, 1);
    assert.deepEqual(infer(made, made.probes), range(blocks));
  }
});

test('appendix: k diamonds need 2k probes, where counting needs k + 1', () => {
  for (const count of [1, 2, 9]) {
    const arms = range(3 * count).filter((block) => block % 3 > 0);
    assert.deepEqual(plan(SHAPES.diamonds(3 * count)).probes, arms);
  }
});

test('chains follow control flow, not block numbers', () => {
  const graph = graphOf('0>2 2>1 1>3 0>3');
  assert.deepEqual(plan(graph).probes, [0, 2]);
  assert.equal(verify(graph, [3]).valid, false);
});

test('blocks by edges: one of two parallel edges does not stand for a chain', () => {
  assert.deepEqual(plan(graphOf('0>1 0>1'), { probe: 'edges' }).probes, [0, 1]);
});

test('blocks by edges: an edge that serves two blocks is preferred', () => {
  // Each middle block may take its two edges to the outside, or its two to the other layer.
  const layers = graphOf('0>1 0>1 0>2 0>2 1>3 1>4 2>3 2>4 3>5 3>5 4>5 4>5');
  const made = plan(layers, { probe: 'edges' });
  assert.deepEqual([made.probes, made.lowerBound], [[4, 5, 6, 7], 4]);
});

test('the edge into the entry is probed only where no real edge tells that a run began', () => {
  assert.deepEqual(plan({ blocks: 1, edges: [] }, { probe: 'edges' }).probes, [0]);
  assert.deepEqual(plan({ ...graphOf('0>1'), exits: [0] }, { probe: 'edges' }).probes, [0, 1]);
  assert.deepEqual(plan(graphOf('0>1'), { probe: 'edges' }).probes, [0]);
  assert.deepEqual(plan({ blocks: 1, edges: [] }, { cover: 'edges', probe: 'edges' }).probes, []);
});
