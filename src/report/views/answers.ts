/** A file's items, each with its answer. Merging works on these. */
import type { Branch, Span } from '../../data/plan.js';
import { readItems, type StoredItems } from '../../data/stored-plan.js';

export interface Answer {
  loc: Span;
  ran: boolean;
}

export interface FunctionAnswer extends Answer {
  name: string;
  decl: Span;
}

export interface BranchAnswers {
  type: Branch['type'];
  loc: Span;
  /** An implicit `else` has no location. */
  arms: { loc: Span | null; ran: boolean }[];
}

export interface Answers {
  statements: Answer[];
  functions: FunctionAnswer[];
  branches: BranchAnswers[];
}

export function answerItems(file: StoredItems, facts: Uint8Array): Answers {
  return readItems(file, (fact, loc) => ({ loc, ran: fact >= 0 && facts[fact] === 1 }));
}

export function countAnswers({ statements, functions, branches }: Answers): number {
  return branches.reduce((sum, { arms }) => sum + arms.length, statements.length + functions.length);
}
