/** A file's items, each with its answer. Merging works on these. */
import { type Branch, type Span, UNMEASURED } from '../../data/plan.js';
import { type ItemPlace, NO_SPAN, readItems, type StoredItems } from '../../data/stored-plan.js';

export interface Outcome {
  /** Undefined if the item was not measured. */
  ran: boolean | undefined;
}

export interface Answer extends Outcome {
  loc: Span;
}

export interface FunctionAnswer extends Answer {
  name: string;
  decl: Span;
}

export interface BranchAnswers {
  type: Branch['type'];
  loc: Span;
  /** An implicit `else` has no location. */
  arms: (Outcome & { loc: Span | null })[];
}

export interface Answers {
  statements: Answer[];
  functions: FunctionAnswer[];
  branches: BranchAnswers[];
}

export type Place = Pick<ItemPlace, 'kind' | 'span' | 'branch'>;

export function answerItems(file: StoredItems, facts: Uint8Array): Answers {
  return readItems(file, (fact, loc) => ({
    loc,
    ran: fact === UNMEASURED ? undefined : fact >= 0 && facts[fact] === 1,
  }));
}

export function countAnswers({ statements, functions, branches }: Answers): number {
  return branches.reduce((sum, { arms }) => sum + arms.length, statements.length + functions.length);
}

/** An item ran if it did in either view, and is measured if it was in either. */
export function addOutcome(into: Outcome, { ran }: Outcome): void {
  into.ran ||= ran ?? into.ran;
}

/** Each answer, with its place as a subset knows it. */
export function* placeAnswers({ statements, functions, branches }: Answers): Generator<[Place, Outcome]> {
  for (const answer of statements) yield [{ kind: 'statement', span: answer.loc }, answer];
  for (const answer of functions) yield [{ kind: 'function', span: answer.decl }, answer];
  for (const { type, loc: span, arms } of branches) {
    for (const [arm, answer] of arms.entries())
      yield [{ kind: 'arm', span: answer.loc ?? NO_SPAN, branch: { type, span, arm } }, answer];
  }
}

/** Istanbul's formats cannot say that an item was not measured, so such items stay out of them. */
export function measuredOnly({ statements, functions, branches }: Answers): Answers {
  const isMeasured = ({ ran }: Outcome): boolean => ran !== undefined;
  return {
    statements: statements.filter(isMeasured),
    functions: functions.filter(isMeasured),
    branches: branches
      .map((branch) => ({ ...branch, arms: branch.arms.filter(isMeasured) }))
      .filter(({ arms }) => arms.length > 0),
  };
}
