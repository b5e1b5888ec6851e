/**
 * Instruments JavaScript and TypeScript files, checks that the output parses, and compares the item maps
 * with Istanbul's. `node test/js/sweep.js` does so for all of `node_modules`, which takes many minutes.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { parseSync } from 'oxc-parser';
import { globSync } from 'tinyglobby';
import { checkout } from '../support/project.js';
import { withIstanbul, withMincov } from './contenders.js';

const packages = join(checkout, 'node_modules');

/** Hints that Istanbul does not know, or that it loses when it wraps the value that they precede. */
const DIFFERS_ON_PURPOSE =
  /(?:[cv]8\s+ignore|node:coverage|istanbul\s+ignore\s+start)|(?:=|=>)\s*\/\*\s*istanbul\s+ignore/;

export function installedSources() {
  return globSync('**/*.{js,cjs,mjs,jsx,ts,cts,mts,tsx}', {
    cwd: packages,
    dot: true,
    followSymbolicLinks: false,
    expandDirectories: false,
  }).sort();
}

function istanbulMaps(source, path) {
  for (const esModules of [true, false]) {
    try {
      return { maps: withIstanbul(source, { path, esModules, plugins: ['decorators-legacy'] }).maps() };
    } catch {
      // The file may be of the other source type.
    }
  }
  return undefined;
}

function parses(code, path) {
  const lang = /\.[cm]?ts$/.test(path) ? 'ts' : path.endsWith('.tsx') ? 'tsx' : 'jsx';
  return ['module', 'commonjs'].some(
    (sourceType) => parseSync('', code, { lang, sourceType }).errors.length === 0,
  );
}

/** Returns `equal`, `parses`, or what stood in the way. */
export function sweepFile(path, compares) {
  const source = readFileSync(join(packages, path), 'utf8').replace(/^\uFEFF/, '');
  let mincov;
  try {
    mincov = withMincov(source, { path, sourceType: undefined });
  } catch (error) {
    if (error.code !== 'parse-error') throw error;
    return istanbulMaps(source, path) ? 'FAULT: refused' : 'not a program';
  }
  if (/\.d\.[cm]?ts$/.test(path))
    return mincov.code === source ? 'declarations, left alone' : 'FAULT: changed';
  if (!parses(mincov.code, path)) return 'FAULT: the output does not parse';
  if (!compares) return 'parses';
  const istanbul = istanbulMaps(source, path);
  if (!istanbul) return 'Istanbul cannot parse it';
  const none = { statementMap: {}, fnMap: {}, branchMap: {} };
  if (isDeepStrictEqual(mincov.maps() ?? none, istanbul.maps ?? none)) return 'equal';
  return DIFFERS_ON_PURPOSE.test(source) ? 'differs by a hint' : 'FAULT: the maps differ';
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const totals = {};
  for (const path of installedSources()) {
    const outcome = sweepFile(path, true);
    totals[outcome] = (totals[outcome] ?? 0) + 1;
    if (!/^(equal|declarations)/.test(outcome)) console.log(`${outcome}: ${path}`);
    if (outcome.startsWith('FAULT')) process.exitCode = 1;
  }
  console.log(totals);
}
