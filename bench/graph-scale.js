/**
 * How planning grows from 100,000 to 1,000,000 blocks. Each figure comes from a process of its own, so the
 * peak memory is that of Node, the graph and the plan. Arguments: what to cover and what to probe.
 */
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { plan } from '../dist/graph/index.js';
import { SHAPES } from '../test/graph/shapes.js';
import { printTable } from './support/figures.js';

const [SMALL, LARGE] = [100_000, 1_000_000];
const TIMED_BLOCKS = 3 * LARGE;
const [MAX_GROWTH, MAX_MEGABYTES] = [15, 500];
const [cover = 'blocks', probe = 'blocks', shape, size] = process.argv.slice(2);

/**
 * The memory is the peak of the first plan. The time is a mean over the same number of blocks at either
 * size, so that both pay their share of garbage collection.
 */
function measureHere() {
  const graph = SHAPES[shape](Number(size));
  plan(graph, { cover, probe });
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const rounds = TIMED_BLOCKS / Number(size);
  const start = performance.now();
  for (let round = 0; round < rounds; round++) plan(graph, { cover, probe });
  return { megabytes, edges: graph.edges.length, milliseconds: (performance.now() - start) / rounds };
}

function measureInChild(name, blocks) {
  const args = [fileURLToPath(import.meta.url), cover, probe, name, String(blocks)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function report() {
  const whole = (number) => Math.round(number).toLocaleString('en-US');
  const misses = [];
  const rows = Object.keys(SHAPES).map((name) => {
    const [small, large] = [SMALL, LARGE].map((blocks) => measureInChild(name, blocks));
    const growth = large.milliseconds / small.milliseconds;
    if (growth > MAX_GROWTH || large.megabytes >= MAX_MEGABYTES) misses.push(name);
    const times = [small, large].map(({ milliseconds }) => `${whole(milliseconds)} ms`);
    return [name, whole(large.edges), ...times, `${growth.toFixed(1)}×`, `${whole(large.megabytes)} MB`];
  });
  const sizes = [SMALL, LARGE].map((blocks) => `${whole(blocks)} blocks`);
  printTable(
    `Planning ${cover} by ${probe}`,
    ['Graph', 'Edges at the larger size', ...sizes, 'Growth', 'Peak memory'],
    rows,
  );
  const limits = `${MAX_GROWTH}× and ${MAX_MEGABYTES} MB`;
  console.log(
    misses.length > 0 ? `\nNot within ${limits}: ${misses.join('; ')}.` : `\nAll are within ${limits}.`,
  );
}

if (shape) console.log(JSON.stringify(measureHere()));
else report();
