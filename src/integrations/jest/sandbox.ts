/**
 * The code that mincov adds to a file for Jest's sandbox. Jest caches a transformer's output and never asks
 * again, so here, unlike anywhere else, the output has to carry what its plan says.
 */
import type { FileCoverageData } from 'istanbul-lib-coverage';
import { hashSource } from '../../data/hash.js';
import { type SourceMap, UNMEASURED } from '../../data/plan.js';
import { readItems, type StoredPlan } from '../../data/stored-plan.js';
import type { Warning } from '../../errors.js';
import { evaluateFacts, type Inference } from '../../graph/rules.js';
import { toFileCoverage } from '../../report/istanbul/from-answers.js';
import { measuredOnly } from '../../report/views/answers.js';
import type { RegistryHost } from '../../runtime/registry.js';

export interface Sandbox extends RegistryHost {
  /** Under the `mincov` command: plans as JSON, by id. */
  __mincov_plans__?: Record<string, string>;
  /** Likewise, why files have none. */
  __mincov_warnings__?: Record<string, string>;
  /** Under `jest --coverage`. */
  __mincov_files__?: Record<string, CoveredFile>;
  __coverage__?: Record<string, FileCoverageData>;
}

export interface MarkedCoverage extends FileCoverageData {
  /** The plan's id, where Istanbul has the hash of its items. */
  hash?: string;
  inputSourceMap?: SourceMap;
  /** Why the file could not be instrumented. */
  mincovFailure?: Warning;
}

/** A file's inference, and the fact of each item under the names that Istanbul gives its counters. */
interface Facts extends Inference {
  s: number[];
  f: number[];
  b: number[][];
}

interface CoveredFile {
  facts: Facts;
  coverage: FileCoverageData;
}

/** Jest finds the items of an untested file by parsing the output for a function with this mark. */
const ISTANBUL_MARK = '1a1c01bbd47fc00a2c39e90264f33305004495a9';

/** Statements that make the file's answers appear in `__coverage__`, which Jest reads after each test file. */
export function coverageCode({ id, probes, rules, files: [file] }: StoredPlan, path: string): string {
  // Each answer keeps its fact, so the two lists stay in step when a subset leaves items out.
  const answers = readItems(file, (fact, loc) => ({
    fact,
    loc,
    ran: fact === UNMEASURED ? undefined : false,
  }));
  const measured = measuredOnly(answers);
  const factsOf = (items: object[]): number[] => items.map((item) => (item as { fact: number }).fact);
  const facts: Facts = {
    probes,
    rules,
    s: factsOf(measured.statements),
    f: factsOf(measured.functions),
    b: measured.branches.map(({ arms }) => factsOf(arms)),
  };
  return publishCode(
    id,
    { ...toFileCoverage(measured, path), hash: id, inputSourceMap: file.sourceMap },
    facts,
  );
}

/** Statements that put an entry with no items in `__coverage__`, from which mincov's part of the report reads why. */
export function failureCode(mincovFailure: Warning, path: string): string {
  const id = hashSource(path);
  const empty = toFileCoverage({ statements: [], functions: [], branches: [] }, path);
  const register = (name: string) => ((globalThis as Sandbox).__mincov__ ??= []).push([name, () => []]);
  const facts = { probes: 0, rules: [], s: [], f: [], b: [] };
  return `${publishCode(id, { ...empty, mincovFailure }, facts)}${inGlobalScope(register)}("${id}");`;
}

function publishCode(id: string, coverage: MarkedCoverage, facts: Facts): string {
  const describe =
    `function(){var path=${literal(coverage.path)},hash="",gcv="__coverage__",coverageData=${literal(coverage)},` +
    `mark={_coverageSchema:"${ISTANBUL_MARK}"};return{coverage:coverageData,facts:${literal(facts)}}}`;
  return `${inGlobalScope(publish)}("${id}",${describe},${inGlobalScope(evaluateFacts)});`;
}

/** Statements that leave a plan or a warning where mincov's test runner finds it. */
export function noteCode(note: StoredPlan | Warning): string {
  const json = JSON.stringify(note);
  const [kind, key] = 'id' in note ? ['plans', note.id] : ['warnings', hashSource(json)];
  const keep = (name: '__mincov_plans__', id: string, text: string) =>
    (((globalThis as Sandbox)[name] ??= {})[id] = text);
  return `${inGlobalScope(keep)}("__mincov_${kind}__","${key}",${literal(json)});`;
}

/** Does what the first line of a compiled file would do in a sandbox, without running the file. */
export function readNotes(code: string): Sandbox {
  const found = /\("(__mincov_\w+__)","(\w+)",("[^"\\]*(?:\\.[^"\\]*)*")\);/.exec(code);
  return found ? { [found[1]]: { [found[2]]: JSON.parse(found[3]) } } : {};
}

/** Runs in the sandbox as text, so it can use nothing from this module. */
function publish(id: string, describe: () => CoveredFile, evaluate: typeof evaluateFacts): void {
  const sandbox = globalThis as Sandbox;
  if (!sandbox.__mincov_files__) {
    // Files that Istanbul instruments add themselves to the same object.
    const all = sandbox.__coverage__ ?? {};
    const files: Record<string, CoveredFile> = {};
    const get = () => {
      for (const [planId, read] of sandbox.__mincov__ ?? []) {
        if (!files[planId]) continue;
        const { facts, coverage } = files[planId];
        const ran = evaluate(facts, read());
        facts.s.forEach((fact, item) => (coverage.s[item] |= ran[fact]));
        facts.f.forEach((fact, item) => (coverage.f[item] |= ran[fact]));
        facts.b.forEach((arms, item) => arms.forEach((fact, arm) => (coverage.b[item][arm] |= ran[fact])));
        // A file that was compiled both as CommonJS and as a module has two plans.
        const isTaken = all[coverage.path] && all[coverage.path] !== coverage;
        all[isTaken ? planId : coverage.path] = coverage;
      }
      return all;
    };
    Object.defineProperty(sandbox, '__mincov_files__', { value: files, configurable: true });
    Object.defineProperty(sandbox, '__coverage__', { get, configurable: true });
  }
  sandbox.__mincov_files__![id] ??= describe();
}

/** An expression for a copy of the function that no name in the file can shadow. */
function inGlobalScope(code: (...args: never[]) => unknown): string {
  return `(function(){}).constructor(${literal(`return ${code}`)})()`;
}

/** JavaScript counts these two separators as line breaks, and JSON leaves them as they are. */
function literal(value: unknown): string {
  return JSON.stringify(value).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
