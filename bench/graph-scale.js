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
const [cover = 'blocks', probe = 'blocks', shape, size] = process.argv.slice(2);

/**
 * `first` and the peak memory are those of a process's first plan. `warm` is a mean over the same number
 * of blocks at either size, so that both pay their share of garbage collection.
 */
function measureHere() {
  const graph = SHAPES[shape](Number(size));
  const meanOf = (rounds) => {
    const start = performance.now();
    for (let round = 0; round < rounds; round++) plan(graph, { cover, probe });
    return (performance.now() - start) / rounds;
  };
  const first = meanOf(1);
  const megabytes = process.resourceUsage().maxRSS / 1024;
  return { first, megabytes, warm: meanOf(TIMED_BLOCKS / Number(size)) };
}

function measureInChild(name, blocks) {
  const args = [fileURLToPath(import.meta.url), cover, probe, name, String(blocks)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function report() {
  const whole = (number) => Math.round(number).toLocaleString('en-US');
  const rows = Object.keys(SHAPES).map((name) => {
    const [small, large] = [SMALL, LARGE].map((blocks) => measureInChild(name, blocks));
    const cells = ['first', 'warm'].flatMap((kind) => [
      `${whole(small[kind])} → ${whole(large[kind])} ms`,
      `${(large[kind] / small[kind]).toFixed(1)}×`,
    ]);
    return [name, ...cells, `${whole(large.megabytes)} MB`];
  });
  const title = `Planning ${cover} by ${probe}, from ${whole(SMALL)} to ${whole(LARGE)} blocks`;
  printTable(title, ['Graph', 'First plan', 'Growth', 'Warm', 'Growth', 'Peak memory'], rows);
}

if (shape) console.log(JSON.stringify(measureHere()));
else report();
