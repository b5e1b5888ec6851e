/** Probes per item, and minified size over the plain library's. */
import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { countItems } from '../dist/data/plan.js';
import { instrument } from '../dist/index.js';
import { libraries } from '../test/support/workloads.js';
import { geometricMean, printTable } from './support/figures.js';
import { instrumenters, mincov } from './support/instrumenters.js';
import { subsetBuilds } from './support/subsets.js';

const sources = libraries.map(({ file }) => readFileSync(file, 'utf8'));
const minifiedSize = (code) =>
  transformSync(code, { minify: true, format: 'cjs', logLevel: 'error' }).code.length;

function printRatios(title, columns) {
  const figures = Object.values(columns).map((measure) => sources.map(measure));
  const rows = libraries.map(({ name }, row) => [name, ...figures.map((column) => column[row].toFixed(2))]);
  const means = ['**Geometric mean**', ...figures.map((column) => `**${geometricMean(column).toFixed(2)}**`)];
  printTable(title, ['Library', ...Object.keys(columns)], [...rows, means]);
}

const probesPerItem = (exits) => (source) => {
  const { plan } = instrument(source, { path: 'library.js', sourceType: 'commonjs', exits });
  return plan.probes / countItems(plan.files[0]);
};
printRatios('Probes per item', {
  mincov: probesPerItem('anywhere'),
  '`--exits calls`': probesPerItem('calls'),
  '`--exits explicit`': probesPerItem('explicit'),
});

const growth = (build) => (source) => minifiedSize(build(source)) / minifiedSize(source);
printRatios('Minified size over the plain library', {
  mincov: growth(await mincov()),
  '`--compact`': growth(await mincov({ compact: true })),
  '`--exits calls`': growth(await mincov({ exits: 'calls' })),
  '`--exits explicit`': growth(await mincov({ exits: 'explicit' })),
  '`--measure statements`': growth(await mincov({ measure: 'statements' })),
  '`--measure functions`': growth(await mincov({ measure: 'functions' })),
  '`--placement every`': growth(await mincov({ placement: 'every' })),
  Istanbul: growth(await instrumenters['istanbul-lib-instrument']()),
});

const subsets = libraries.map(subsetBuilds);
const subsetGrowth = (name) => (source, row) => minifiedSize(subsets[row][name]) / minifiedSize(source);
printRatios(
  'Minified size with probes for a subset',
  Object.fromEntries(Object.keys(subsets[0]).map((name) => [name, subsetGrowth(name)])),
);
