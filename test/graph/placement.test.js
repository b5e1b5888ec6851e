import assert from 'node:assert/strict';
import { test } from 'node:test';
import { analyzeFlow } from '../../dist/graph/flow.js';
import { infer, plan, verify } from '../../dist/graph/index.js';
import { placeProbes, SINK, SOURCE } from '../../dist/graph/placement.js';
import { evaluateFacts, NEVER } from '../../dist/graph/rules.js';
import { Exhaustive, exitsOf, maskOf } from './exhaustive.js';
import { randomGraph, range, seeded } from './random-graphs.js';
import { SHAPES } from './shapes.js';

/** Hangs graphs between the source and the sink as a front end does: endless loops get no edge out. */
function combine(graphs) {
  const whole = { nodes: 2, from: [], to: [], firsts: [] };
  const edge = (from, to) => whole.from.push(from) + whole.to.push(to);
  for (const { blocks, edges, entry, exits } of graphs) {
    const first = whole.nodes;
    edge(SOURCE, first + entry);
    for (const [from, to] of edges) edge(first + from, first + to);
    for (const block of range(blocks)) {
      if (exits.includes(block) || edges.every(([from]) => from !== block)) edge(first + block, SINK);
    }
    whole.firsts.push(first);
    whole.nodes += blocks;
  }
  return whole;
}

test('many functions in one call each get their minimum, and every profile is recovered', () => {
  for (let seed = 0; seed < 100; seed++) {
    const draw = seeded(seed);
    const graphs = range(5).map(() => randomGraph(draw, 8, 10));
    const whole = combine(graphs);
    const { probes, factOf, inference } = placeProbes(whole);
    graphs.forEach((graph, at) => {
      const first = whole.firsts[at];
      const exhaustive = new Exhaustive(graph, {});
      const isOwn = (node) => node >= first && node < first + graph.blocks;
      assert.equal(probes.filter(isOwn).length, exhaustive.minimumPlans()[0].length, `seed ${seed}`);
      for (const { covered } of exhaustive.cases) {
        const facts = evaluateFacts(
          inference,
          probes.map((node) => isOwn(node) & (covered >> (node - first))),
        );
        const ran = range(whole.nodes).filter((node) => factOf[node] !== NEVER && facts[factOf[node]]);
        assert.equal(maskOf(ran.map((node) => node - first)), covered, `seed ${seed}`);
      }
    });
  }
});

test('dominators agree with their definition on graphs of up to 60 blocks', () => {
  for (let seed = 0; seed < 150; seed++) {
    const whole = combine([randomGraph(seeded(seed), 60, 110)]);
    const reachedWithout = (avoided) => {
      const reached = new Set([SOURCE]);
      for (const node of reached) {
        whole.from.forEach((from, edge) => from === node && node !== avoided && reached.add(whole.to[edge]));
      }
      return reached;
    };
    const { parent } = analyzeFlow(whole).dominators;
    const ancestors = (node) => (node === SOURCE ? [] : [parent[node], ...ancestors(parent[node])]);
    const live = [...reachedWithout(SINK)].filter((node) => node > SINK);
    for (const avoided of live) {
      const reached = reachedWithout(avoided);
      for (const node of live)
        assert.equal(ancestors(node).includes(avoided), !reached.has(node), `seed ${seed}`);
    }
  }
});

test('on graphs too large to search, every variant is valid, irredundant and right on random runs', () => {
  for (let seed = 0; seed < 40; seed++) {
    const draw = seeded(seed);
    const graph = randomGraph(draw, 50, 75);
    const ran = randomRun(graph, draw);
    for (const [cover, probe] of [
      ['blocks', 'blocks'],
      ['blocks', 'edges'],
      ['edges', 'edges'],
    ]) {
      const items = range(cover === 'blocks' ? graph.blocks : graph.edges.length);
      for (const targets of [undefined, items.filter(() => draw(2))]) {
        const options = { cover, probe, targets };
        const made = plan(graph, options);
        const isValidWithout = (dropped) => verify(graph, made.probes.toSpliced(dropped, 1), options).valid;
        assert.ok(verify(graph, made.probes, options).valid, `seed ${seed}`);
        assert.ok(!range(made.probes.length).some(isValidWithout), `seed ${seed}`);
        const inferred = infer(
          made,
          made.probes.filter((place) => ran[probe].has(place)),
        );
        assert.deepEqual(
          inferred,
          (targets ?? items).filter((item) => ran[cover].has(item)),
          `seed ${seed}`,
        );
      }
    }
  }
});

function randomRun(graph, draw) {
  const exits = exitsOf(graph);
  const ran = { blocks: new Set([graph.entry]), edges: new Set([graph.edges.length]) };
  for (let block = graph.entry; ;) {
    const ways = range(graph.edges.length).filter((edge) => graph.edges[edge][0] === block);
    const edge = ways[draw(ways.length + Number(exits.includes(block)))];
    if (edge === undefined) return ran;
    block = graph.edges[edge][1];
    ran.edges.add(edge);
    ran.blocks.add(block);
  }
}

for (const [name, build] of Object.entries(SHAPES)) {
  test(`${name}: 15,000 blocks, deeper than the call stack, get a valid plan`, () => {
    const graph = build(15_000);
    const made = plan(graph);
    assert.ok(verify(graph, made.probes).valid);
    assert.ok(!verify(graph, made.probes.slice(1)).valid);
    assert.equal(infer(made, made.probes).length, graph.blocks);
  });
}
