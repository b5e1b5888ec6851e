import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import loadWabt from 'wabt';
import { evaluateFacts } from '../../dist/graph/rules.js';
import { readReport } from '../support/report.js';

export const fixtures = fileURLToPath(new URL('fixtures', import.meta.url));

export const EXAMPLE = Object.fromEntries(
  ['package.json', 'roman.c', 'roman.js', 'roman.wasm', 'test.js'].map((file) => [
    file,
    readFileSync(new URL(`../../examples/wasm/${file}`, import.meta.url)),
  ]),
);

const wabt = await loadWabt();
const FEATURES = { exceptions: true, threads: true, tail_call: true, annotations: true };

export function wat(text) {
  const module = wabt.parseWat('test.wat', text, FEATURES);
  return Buffer.from(module.toBinary({ write_debug_names: true }).buffer);
}

/** Which probes of an instance fired, read through the documented export. */
export function firedProbes({ exports }, plan) {
  const hasFired = exports[`__mincov_${plan.id}_${plan.probes}`];
  return Array.from({ length: plan.probes }, (_, probe) => hasFired(probe));
}

/** By file: the lines and the functions, each with whether it ran. */
export function answers(plan, fired) {
  const facts = evaluateFacts(plan, fired);
  const ran = ({ fact }) => facts[fact] === 1;
  const ofFile = ({ statements, functions }) => ({
    lines: Object.fromEntries(statements.map((item) => [item.loc[0], ran(item)])),
    functions: Object.fromEntries(functions.map((item) => [item.name, ran(item)])),
  });
  return Object.fromEntries(plan.files.map((file) => [file.path, ofFile(file)]));
}

/** The lines that a source marks with `// ran` or `// never`. */
export function markedLines(file) {
  const lines = readFileSync(file, 'utf8').split('\n');
  const marks = lines.map((line, at) => [at + 1, /\/\/ (ran|never)$/.exec(line)?.[1]]);
  return Object.fromEntries(marks.filter(([, mark]) => mark).map(([line, mark]) => [line, mark === 'ran']));
}

/** By line: a word for each branch, with a digit for each arm. The words are sorted, as compilers differ on columns. */
function byLine(branches) {
  const lines = {};
  for (const [line, arms] of branches) lines[line] = [...(lines[line] ?? []), arms].sort();
  return lines;
}

export function markedBranches(file) {
  const lines = readFileSync(file, 'utf8').split('\n');
  const marks = (line) => /\/\/ ([01 ]+)$/.exec(line)?.[1].split(' ') ?? [];
  return byLine(lines.flatMap((line, at) => marks(line).map((arms) => [at + 1, arms])));
}

export function inferredBranches(plan, fired) {
  const facts = evaluateFacts(plan, fired);
  const digits = (arms) => arms.map(({ fact }) => facts[fact] ?? 0).join('');
  return byLine(plan.files[0].branches.map(({ loc, arms }) => [loc[0], digits(arms)]));
}

export function reportedBranches(root, path) {
  const { branchMap, b } = readReport(root)[path];
  return byLine(Object.keys(b).map((id) => [branchMap[id].loc.start.line, b[id].join('')]));
}

/** As `answers`, from the `coverage-final.json` of a run. */
export function reported(root) {
  const ofFile = ({ statementMap, s, fnMap, f }) => ({
    lines: Object.fromEntries(Object.keys(s).map((id) => [statementMap[id].start.line, s[id] > 0])),
    functions: Object.fromEntries(Object.keys(f).map((id) => [fnMap[id].name, f[id] > 0])),
  });
  return Object.fromEntries(Object.entries(readReport(root)).map(([path, file]) => [path, ofFile(file)]));
}
