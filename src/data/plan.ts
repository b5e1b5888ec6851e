/** The stored plan, which both front ends write and one report path reads. */
import type { Inference } from '../graph/rules.js';

export const PLAN_FORMAT = 'mincov-plan';
export const PLAN_VERSION = 1;
/** Only a plan made for a subset has this version, since older readers would take its gaps for misses. */
export const PARTIAL_PLAN_VERSION = 2;

/** Stands in for the fact of an item that a subset leaves out: it is neither covered nor uncovered. */
export const UNMEASURED = -2;

/** Where a run may leave a function. Only `anywhere` is exact for every run. */
export type Exits = 'anywhere' | 'calls' | 'explicit';

/** Which items get an answer. */
export type Measure = 'all' | 'statements' | 'functions';

/** `every` probes each item and infers nothing: the baseline for tests and benchmarks. */
export type Placement = 'minimum' | 'every';

/** Lines count from 1, columns from 0 in UTF-16 units, and the end is exclusive. */
export type Span = [startLine: number, startColumn: number, endLine: number, endColumn: number];

/** Each item names the fact that says whether it ran, or `NEVER`, or `UNMEASURED`. */
export interface StatementItem {
  fact: number;
  loc: Span;
}

export interface FunctionItem {
  fact: number;
  name: string;
  decl: Span;
  loc: Span;
}

export interface ArmItem {
  fact: number;
  /** Null for an implicit `else`. */
  loc: Span | null;
}

export interface Branch {
  type: 'if' | 'cond-expr' | 'switch' | 'default-arg' | 'binary-expr';
  loc: Span;
  arms: ArmItem[];
}

/** A version 3 source map. In a plan, `sources` are relative to the planned file's folder. */
export interface SourceMap {
  version: number;
  sources: (string | null)[];
  sourcesContent?: (string | null)[];
  sourceRoot?: string;
  names: string[];
  mappings: string;
  file?: string;
}

export interface PlannedFile {
  /** Relative to the project root, with forward slashes, so that data moves between machines. */
  path: string;
  /** `hashSource` of the file on disk, to notice later edits. Absent when it is not known. */
  sourceHash?: string;
  /** The text that locations refer to, for a file that exists nowhere on disk. */
  text?: string;
  /** Present when locations refer to generated code and must be mapped back. */
  sourceMap?: SourceMap;
  statements: StatementItem[];
  functions: FunctionItem[];
  branches: Branch[];
}

export interface Plan extends Inference {
  format: typeof PLAN_FORMAT;
  version: typeof PLAN_VERSION | typeof PARTIAL_PLAN_VERSION;
  /** The kind of subset that the plan was made for, if any. */
  subset?: 'change' | 'uncovered';
  /** From `planId`. Hits refer to their plan by it. */
  id: string;
  /** One for a script; one per source file for a WebAssembly module. */
  files: PlannedFile[];
}

/** Those that have an answer. */
export function countItems({ statements, functions, branches }: PlannedFile): number {
  const items = [...statements, ...functions, ...branches.flatMap(({ arms }) => arms)];
  return items.filter(({ fact }) => fact !== UNMEASURED).length;
}
