/**
 * A plan as it is stored and as reports read it: items are rows in flat lists of numbers, which for a large
 * source parse several times faster than objects do.
 */
import { NEVER } from '../graph/rules.js';
import { isRecord } from './formats.js';
import { type Branch, type Plan, type PlannedFile, type Span, UNMEASURED } from './plan.js';

/** Every row opens with one number and a span. */
export const ROW = 5;
/** A function's row has a second span. */
export const FUNCTION_ROW = 9;

export interface StoredItems {
  /** Rows of: fact, span. */
  statements: number[];
  /** Rows of: fact, span of the body, span of the declaration. */
  functions: number[];
  functionNames: string[];
  /** Rows of: number of arms, span. */
  branches: number[];
  branchTypes: Branch['type'][];
  /** The arms of all branches, in order. Rows of: fact, span or `NO_SPAN`. */
  arms: number[];
}

export type StoredFile = Omit<PlannedFile, keyof StoredItems> & StoredItems;

export interface StoredPlan extends Omit<Plan, 'files'> {
  /** Made from Istanbul JSON, whose locations may have gone through another tool's remapping. */
  imported?: true;
  /** Has no items, and only lists the files that a run with `--diff` watched. */
  isScope?: true;
  /** Only names a test runner's own files, so that they are not taken for sources that never ran. */
  tooling?: true;
  /** With `tooling`: its files are left out even if they ran. */
  isNeverSource?: true;
  /** Made under a runner in which `v8 ignore next` means the next node, which then holds for unloaded files too. */
  ignoresNodes?: true;
  files: StoredFile[];
}

/** The span of an implicit `else`. */
export const NO_SPAN: Span = [0, 0, 0, 0];

export function noItems(): StoredItems {
  return { statements: [], functions: [], functionNames: [], branches: [], branchTypes: [], arms: [] };
}

export function spanAt(rows: number[], at: number): Span {
  return [rows[at], rows[at + 1], rows[at + 2], rows[at + 3]];
}

export function toStoredPlan({ format, version, id, subset, probes, rules, files }: Plan): StoredPlan {
  return { format, version, id, ...(subset && { subset }), probes, rules, files: files.map(toStoredFile) };
}

export function toStoredFile({ statements, functions, branches, ...rest }: PlannedFile): StoredFile {
  const stored: StoredFile = {
    ...rest,
    ...noItems(),
    functionNames: functions.map(({ name }) => name),
    branchTypes: branches.map(({ type }) => type),
  };
  const addRow = (rows: number[], first: number, span: Span): void =>
    void rows.push(first, span[0], span[1], span[2], span[3]);
  for (const { fact, loc } of statements) addRow(stored.statements, fact, loc);
  for (const { fact, loc, decl } of functions) stored.functions.push(fact, ...loc, ...decl);
  for (const { loc, arms } of branches) {
    addRow(stored.branches, arms.length, loc);
    for (const arm of arms) addRow(stored.arms, arm.fact, arm.loc ?? NO_SPAN);
  }
  return stored;
}

export function fromStoredPlan(plan: StoredPlan): Plan {
  const files = plan.files.map((file) => {
    const { functionNames: _names, branchTypes: _types, arms: _arms, ...rest } = file;
    return { ...rest, ...readItems(file, (fact, loc) => ({ fact, loc })) };
  });
  return { ...plan, files };
}

/** The items as objects, each made by `make` from its fact and its span. */
export function readItems<Item extends { loc: Span }>(
  file: StoredItems,
  make: (fact: number, loc: Span) => Item,
) {
  const itemsIn = (rows: number[], width: number): Item[] => {
    const items: Item[] = [];
    for (let at = 0; at < rows.length; at += width) items.push(make(rows[at], spanAt(rows, at + 1)));
    return items;
  };
  const arms: (Omit<Item, 'loc'> & { loc: Span | null })[] = itemsIn(file.arms, ROW);
  for (const arm of arms) if (arm.loc![0] === 0) arm.loc = null;
  let nextArm = 0;
  return {
    statements: itemsIn(file.statements, ROW),
    functions: itemsIn(file.functions, FUNCTION_ROW).map((item, row) =>
      Object.assign(item, {
        name: file.functionNames[row],
        decl: spanAt(file.functions, FUNCTION_ROW * row + ROW),
      }),
    ),
    branches: file.branchTypes.map((type, row) => ({
      type,
      loc: spanAt(file.branches, ROW * row + 1),
      arms: arms.slice(nextArm, (nextArm += file.branches[ROW * row])),
    })),
  };
}

export interface ItemPlace {
  kind: 'statement' | 'function' | 'arm';
  /** Counts all the items of the file. */
  index: number;
  /** The item's fact is `rows[at]`. */
  rows: number[];
  at: number;
  /** For a function, that of its declaration. */
  span: Span;
  branch?: { type: Branch['type']; span: Span; arm: number };
}

export function forEachItem(file: StoredItems, visit: (item: ItemPlace) => unknown): void {
  const { statements, functions, branches, branchTypes, arms } = file;
  let index = 0;
  for (let at = 0; at < statements.length; at += ROW)
    visit({ kind: 'statement', index: index++, rows: statements, at, span: spanAt(statements, at + 1) });
  for (let at = 0; at < functions.length; at += FUNCTION_ROW)
    visit({ kind: 'function', index: index++, rows: functions, at, span: spanAt(functions, at + ROW) });
  let at = 0;
  branchTypes.forEach((type, row) => {
    const span = spanAt(branches, ROW * row + 1);
    for (let arm = 0; arm < branches[ROW * row]; arm++, at += ROW) {
      const branch = { type, span, arm };
      visit({ kind: 'arm', index: index++, rows: arms, at, span: spanAt(arms, at + 1), branch });
    }
  });
}

/** The items that have an answer. */
export function countStoredItems({ files, subset }: StoredPlan): number {
  if (subset) {
    let measured = 0;
    for (const file of files) forEachItem(file, ({ rows, at }) => rows[at] !== UNMEASURED && measured++);
    return measured;
  }
  return files.reduce(
    (sum, file) => sum + (file.statements.length + file.arms.length) / ROW + file.functionNames.length,
    0,
  );
}

/** Whether a plan from disk can be used without a crash or an answer made up. */
export function isWholePlan({ probes, rules, files, subset }: StoredPlan): boolean {
  if (!Number.isInteger(probes) || probes < 0 || !isIntegers(rules) || !Array.isArray(files)) return false;
  let facts = probes;
  for (let at = 0; at < rules.length; facts++) {
    const end = at + rules[at] + 1;
    if (end <= at || end > rules.length) return false;
    for (at++; at < end; at++) if (rules[at] < NEVER || rules[at] >= facts) return false;
  }
  return files.every((file) => isRecord(file) && isWholeFile(file, subset ? UNMEASURED : NEVER, facts));
}

function isWholeFile(
  { path, statements, functions, functionNames, branches, branchTypes, arms }: StoredFile,
  leastFact: number,
  facts: number,
): boolean {
  const isStrings = (list: unknown): boolean =>
    Array.isArray(list) && list.every((entry) => typeof entry === 'string');
  const holdsFacts = (rows: number[], width: number): boolean => {
    for (let at = 0; at < rows.length; at += width)
      if (rows[at] < leastFact || rows[at] >= facts) return false;
    return rows.length % width === 0;
  };
  if (
    ![statements, functions, branches, arms].every(isIntegers) ||
    ![[path], functionNames, branchTypes].every(isStrings)
  )
    return false;
  let armCount = 0;
  for (let at = 0; at < branches.length; at += ROW) armCount += Math.abs(branches[at]);
  return (
    holdsFacts(statements, ROW) &&
    holdsFacts(functions, FUNCTION_ROW) &&
    holdsFacts(arms, ROW) &&
    functions.length === FUNCTION_ROW * functionNames.length &&
    branches.length === ROW * branchTypes.length &&
    arms.length === ROW * armCount
  );
}

function isIntegers(list: unknown): boolean {
  return Array.isArray(list) && list.every(Number.isInteger);
}
