/** How the path from hits to reports grows: with source files, with hit files, and with one large source. */
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from '../test/support/packages.js';
import { checkout, cli, makeProject, runNode } from '../test/support/project.js';
import { interleave, median, printTable, ratios, withSpread } from './support/figures.js';

const ROUNDS = 3;
const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

function timed(root, args) {
  const start = performance.now();
  const { status, stdout, stderr } = runNode(root, args);
  assert.equal(status, 0, stderr);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

/** Two functions, of which a run calls one. */
function moduleText(number) {
  return `exports.total = function (orders, rate = ${number}) {
  let sum = 0;
  for (const order of orders) {
    if (!order.paid || order.refunded) continue;
    sum += order.taxed ? order.price : order.price * rate;
  }
  return sum;
};
exports.label = (order) => {
  switch (order.state) {
    case 'new':
      return 'New ${number}';
    default:
      throw new Error(order.state);
  }
};
`;
}

function projectOf(size, loaded) {
  const paths = Array.from({ length: size }, (_, number) => `src/part-${number % 100}/module-${number}.js`);
  return makeProject({
    'package.json': '{}',
    'test/main.js': paths
      .slice(0, loaded)
      .map((path) => `require('../${path}').total([{ paid: true }]);`)
      .join('\n'),
    ...Object.fromEntries(paths.map((path, number) => [path, moduleText(number)])),
  });
}

function benchAll() {
  const roots = { 1000: projectOf(1000, 100), 10000: projectOf(10_000, 1000) };
  const rows = ['cold', 'warm'].map((cache) => {
    const seconds = interleave(Object.keys(roots), ROUNDS, (size) => {
      if (cache === 'cold') rmSync(join(roots[size], '.mincov'), { recursive: true, force: true });
      const result = timed(roots[size], [cli, '--all', 'node', 'test/main.js']);
      assert.equal(result.stdout.match(/module-\d+\.js/g).length, Number(size));
      return result.seconds;
    });
    const medians = Object.values(seconds).map((values) => median(values).toFixed(2));
    return [cache, ...medians, withSpread(ratios(seconds[10000], seconds[1000]), 1)];
  });
  printTable(
    'The whole command with --all, a tenth of the files loaded',
    ['Cache', '1,000 files (s)', '10,000 files (s)', 'Growth (bar: 12)'],
    rows,
  );
}

function benchHitFiles() {
  const root = projectOf(200, 200);
  timed(root, [cli, '--silent', 'node', 'test/main.js']);
  const hits = join(root, '.mincov/hits', readdirSync(join(root, '.mincov/hits'))[0]);
  const rows = [500, 5000, 10_000].map((size) => {
    mkdirSync(join(root, `shards-${size}`));
    for (let copy = 0; copy < size; copy++) copyFileSync(hits, join(root, `shards-${size}/${copy}.json`));
    const { seconds, stderr } = timed(root, [
      '--import',
      PRINT_PEAK,
      cli,
      'merge',
      `shards-${size}`,
      '--output',
      'merged',
    ]);
    assert.ok(stderr.includes(`Merged ${size.toLocaleString('en')} files`), stderr);
    return [size.toLocaleString('en'), seconds.toFixed(2), Math.round(/peak (\d+)/.exec(stderr)[1] / 1024)];
  });
  printTable('Merging hit files of 200 plans each', ['Files', 'Time (s)', 'Peak memory (MB)'], rows);
}

function benchLargeSource() {
  const source = readFileSync(join(checkout, 'node_modules/typescript/lib/typescript.js'), 'utf8');
  const root = makeProject({
    'package.json': '{}',
    // c8 leaves out a file that names a missing source map.
    'typescript.js': source.replace(/^\/\/# sourceMappingURL=.*/m, ''),
    'test/main.js': "require('../typescript.js').transpile('let a: number = 1');",
  });
  const tools = { mincov: cli, c8: join(installPackages(['nyc@18', 'c8@12']), 'node_modules/c8/bin/c8.js') };
  for (const tool of Object.values(tools)) timed(root, [tool, '--reporter', 'none', 'node', 'test/main.js']);
  const rows = ['text', 'lcov'].map((reporter) => {
    const seconds = interleave(Object.keys(tools), ROUNDS, (name) => {
      const result = timed(root, [
        tools[name],
        'report',
        '--reporter',
        reporter,
        '--reporter',
        'text-summary',
      ]);
      assert.match(result.stdout, /Statements .*\/\d{5,} /);
      return result.seconds;
    });
    return [
      reporter,
      median(seconds.mincov).toFixed(2),
      median(seconds.c8).toFixed(2),
      withSpread(ratios(seconds.mincov, seconds.c8)),
    ];
  });
  printTable('Reporting the 9 MB typescript.js', ['Reporter', 'mincov (s)', 'c8 (s)', 'mincov / c8'], rows);
}

benchAll();
benchHitFiles();
benchLargeSource();
