/**
 * The code that mincov adds to a file for Jest's sandbox. Jest caches a transformer's output and never asks
 * again, so here, unlike anywhere else, the output has to carry what its plan says.
 */
import type { FileCoverageData } from 'istanbul-lib-coverage';
import type { Plan } from '../../data/plan.js';
import { formatWarning, type Warning } from '../../errors.js';
import { evaluateFacts, type Inference } from '../../graph/rules.js';
import { toIstanbulCoverage } from '../../report/istanbul/from-answers.js';
import type { RegistryHost } from '../../runtime/registry.js';

export interface Sandbox extends RegistryHost {
  /** Under the `mincov` command: plans as JSON, by id. */
  __mincov_plans__?: Record<string, string>;
  /** Under `jest --coverage`. */
  __mincov_files__?: Record<string, CoveredFile>;
  __coverage__?: Record<string, FileCoverageData>;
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
export function coverageCode(plan: Plan, root: string): string {
  const [{ statements, functions, branches, sourceMap }] = plan.files;
  const [empty] = Object.values(toIstanbulCoverage(plan, [], root));
  const facts: Facts = {
    probes: plan.probes,
    rules: plan.rules,
    s: statements.map(({ fact }) => fact),
    f: functions.map(({ fact }) => fact),
    b: branches.map(({ arms }) => arms.map(({ fact }) => fact)),
  };
  const describe =
    `function(){var path=${literal(empty.path)},hash="",gcv="__coverage__",` +
    `coverageData=${literal({ ...empty, inputSourceMap: sourceMap })},` +
    `mark={_coverageSchema:"${ISTANBUL_MARK}"};return{coverage:coverageData,facts:${literal(facts)}}}`;
  return `${inGlobalScope(publish)}("${plan.id}",${describe},${inGlobalScope(evaluateFacts)});`;
}

/** Statements that leave the plan where mincov's test runner finds it. */
export function planCode(plan: Plan): string {
  const keep = (id: string, json: string) => (((globalThis as Sandbox).__mincov_plans__ ??= {})[id] = json);
  return `${inGlobalScope(keep)}("${plan.id}",${literal(JSON.stringify(plan))});`;
}

/** Statements that repeat a warning on every run, cached or not. */
export function warningCode(warning: Warning): string {
  const print = (text: string) => globalThis.process?.stderr?.write(text);
  return `${inGlobalScope(print)}(${literal(formatWarning(warning))});`;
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
