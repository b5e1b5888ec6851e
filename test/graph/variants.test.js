import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GraphError, infer, plan, verify } from '../../dist/graph/index.js';
import { Exhaustive, maskOf, profileOfRun } from './exhaustive.js';
import { randomGraph, range, seeded } from './random-graphs.js';

/** Set MINCOV_GRAPHS for a longer search. */
const GRAPHS = Number(process.env.MINCOV_GRAPHS ?? 2000);
const VARIANTS = ['blocks', 'edges'].flatMap((cover) =>
  ['blocks', 'edges'].map((probe) => ({ cover, probe })),
);
const countOf = (graph, kind) => (kind === 'blocks' ? graph.blocks : graph.edges.length);
const percent = (part, whole) => `${part} of ${whole} (${((100 * part) / whole).toFixed(2)}%)`;

function forEachGraph(firstSeed, check) {
  for (let seed = firstSeed; seed < firstSeed + GRAPHS; seed++) {
    const draw = seeded(seed);
    const graph = randomGraph(draw, 8, 10);
    try {
      check(graph, draw);
    } catch (error) {
      throw new Error(`seed ${seed}: ${JSON.stringify(graph)}`, { cause: error });
    }
  }
}

function randomTargets(graph, cover, draw) {
  const share = 1 + draw(3);
  return range(countOf(graph, cover)).filter(() => draw(4) < share);
}

function assertSoundAndIrredundant(made, exhaustive) {
  const stored = JSON.parse(JSON.stringify(made));
  assert.deepEqual(stored, made);
  assert.ok(made.probes.every((place) => place < exhaustive.places));
  for (const { fired, covered } of exhaustive.cases) {
    const hits = made.probes.filter((place) => (fired >> place) & 1);
    assert.equal(maskOf(infer(stored, hits)), covered);
  }
  for (const place of made.probes) assert.ok(!exhaustive.isValid(maskOf(made.probes) ^ (1 << place)));
}

function assertRefutes(graph, probes, { cover, probe }, { item, covering, missing }) {
  const union = (runs, kind) => runs.reduce((mask, run) => mask | profileOfRun(graph, run)[kind], 0);
  assert.equal(union(covering, probe) & probes, union(missing, probe) & probes);
  assert.deepEqual([(union(covering, cover) >> item) & 1, (union(missing, cover) >> item) & 1], [1, 0]);
}

function assertImpossible(graph, options) {
  assert.throws(
    () => plan(graph, options),
    (error) => {
      assertRefutes(graph, maskOf(range(graph.blocks)), options, error.counterexample);
      return error instanceof GraphError && error.code === 'impossible';
    },
  );
}

for (const variant of VARIANTS.filter(({ cover, probe }) => cover === 'edges' || probe === 'blocks')) {
  test(`${variant.cover} by ${variant.probe}: the cheapest minimum plan, or proof that none exists`, (t) => {
    let possible = 0;
    forEachGraph(0, (graph, draw) => {
      const exhaustive = new Exhaustive(graph, variant);
      const best = exhaustive.minimumPlans();
      if (best.length === 0) return assertImpossible(graph, variant);
      possible++;
      const cost = range(countOf(graph, variant.probe)).map(() => draw(5));
      const total = (probes) => probes.reduce((sum, place) => sum + cost[place], 0);
      const made = plan(graph, { ...variant, cost });
      assertSoundAndIrredundant(made, exhaustive);
      assert.equal(made.probes.length, best[0].length);
      assert.equal(made.lowerBound, best[0].length);
      assert.equal(total(made.probes), Math.min(...best.map(total)));
    });
    assert.ok(possible > GRAPHS / 10);
    t.diagnostic(`possible for ${percent(possible, GRAPHS)}`);
  });
}

test('blocks by edges: within twice its lower bound, with no redundant probe', (t) => {
  let [optimal, proven] = [0, 0];
  forEachGraph(1e6, (graph, draw) => {
    const exhaustive = new Exhaustive(graph, { probe: 'edges' });
    const minimum = exhaustive.minimumPlans()[0].length;
    const made = plan(graph, { probe: 'edges', cost: graph.edges.map(() => draw(5)) });
    assertSoundAndIrredundant(made, exhaustive);
    assert.ok(made.lowerBound <= minimum && made.probes.length <= 2 * made.lowerBound);
    optimal += Number(made.probes.length === minimum);
    proven += Number(made.probes.length === made.lowerBound);
  });
  assert.ok(optimal >= 0.99 * GRAPHS);
  t.diagnostic(
    `a minimum for ${percent(optimal, GRAPHS)}; at the lower bound for ${percent(proven, GRAPHS)}`,
  );
});

for (const variant of VARIANTS) {
  test(`${variant.cover} by ${variant.probe}, for targets: valid, irredundant and bounded`, (t) => {
    let [optimal, possible, worst] = [0, 0, 0];
    forEachGraph(2e6, (graph, draw) => {
      const options = { ...variant, targets: randomTargets(graph, variant.cover, draw) };
      const exhaustive = new Exhaustive(graph, options);
      const [best] = exhaustive.minimumPlans();
      if (!best) return assertImpossible(graph, options);
      const made = plan(graph, { ...options, cost: () => draw(5) });
      assertSoundAndIrredundant(made, exhaustive);
      assert.ok(made.lowerBound <= best.length);
      // One block can need several edges, and targets can be possible where the full problem is not.
      const needsSeveral = variant.cover === 'blocks' && variant.probe === 'edges';
      if (!needsSeveral) assert.ok(made.probes.length <= options.targets.length);
      const hasFullPlan = verify(graph, range(exhaustive.places), variant).valid;
      if (hasFullPlan) assert.ok(made.probes.length <= plan(graph, variant).probes.length);
      possible++;
      optimal += Number(made.probes.length === best.length);
      worst = Math.max(worst, made.probes.length - best.length);
    });
    assert.ok(optimal >= 0.98 * possible);
    t.diagnostic(`a minimum for ${percent(optimal, possible)}; at worst ${worst} over`);
  });

  test(`${variant.cover} by ${variant.probe}: verify judges any probes as exhaustive search does`, () => {
    const verdicts = new Set();
    forEachGraph(3e6, (graph, draw) => {
      const options = {
        ...variant,
        targets: draw(2) ? randomTargets(graph, variant.cover, draw) : undefined,
      };
      const exhaustive = new Exhaustive(graph, options);
      const probes = range(exhaustive.places).filter(() => draw(3) > 0);
      const { valid, counterexample } = verify(graph, probes, options);
      assert.equal(valid, exhaustive.isValid(maskOf(probes)));
      if (!valid) assertRefutes(graph, maskOf(probes), variant, counterexample);
      if (!valid) assert.ok((exhaustive.wanted >> counterexample.item) & 1);
      verdicts.add(valid);
    });
    assert.equal(verdicts.size, 2);
  });
}
