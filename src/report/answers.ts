/** A file's items, each with its answer. Remapping and merging work on these. */
import type { Branch, PlannedFile, Span } from '../data/plan.js';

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

export function answerItems({ statements, functions, branches }: PlannedFile, facts: Uint8Array): Answers {
  const ran = (fact: number): boolean => fact >= 0 && facts[fact] === 1;
  return {
    statements: statements.map(({ loc, fact }) => ({ loc, ran: ran(fact) })),
    functions: functions.map(({ name, decl, loc, fact }) => ({ name, decl, loc, ran: ran(fact) })),
    branches: branches.map(({ type, loc, arms }) => ({
      type,
      loc,
      arms: arms.map((arm) => ({ loc: arm.loc, ran: ran(arm.fact) })),
    })),
  };
}

export function countAnswers({ statements, functions, branches }: Answers): number {
  return branches.reduce((sum, { arms }) => sum + arms.length, statements.length + functions.length);
}
