/**
 * Merges the views of one source so that each item counts once. Istanbul's own merge pairs items only at
 * identical locations, which source maps do not keep, and lends an unpaired item the answer of the one around it.
 */
import type { Span } from '../../data/plan.js';
import {
  addOutcome,
  type Answer,
  answerItems,
  type Answers,
  type BranchAnswers,
  countAnswers,
  type FunctionAnswer,
} from './answers.js';
import type { View } from './views.js';

/** One way to tell that two items are the same: an equal key, and then the test, if there is one. */
interface Match<Item> {
  key(item: Item): string | number;
  test?(a: Item, b: Item): boolean;
}

interface Kind<Item> {
  /** Surest first. Two direct views use only the first. */
  matches: Match<Item>[];
  combine(into: Item, other: Item): void;
}

const STATEMENTS: Kind<Answer> = {
  matches: [
    { key: ({ loc }) => loc.join() },
    { key: ({ loc }) => startOf(loc) },
    { key: ({ loc }) => loc[0], test: (a, b) => overlap(a.loc, b.loc) },
  ],
  combine: addOutcome,
};

const FUNCTIONS: Kind<FunctionAnswer> = {
  matches: [
    // Istanbul and older plans leave methods unnamed.
    { key: ({ loc }) => loc.join(), test: (a, b) => a.name === b.name || isAnonymous(a) || isAnonymous(b) },
    { key: ({ loc }) => startOf(loc) },
    { key: ({ decl }) => startOf(decl) },
    { key: ({ decl }) => decl[0], test: (a, b) => overlap(a.loc, b.loc) },
  ],
  combine: addOutcome,
};

const BRANCHES: Kind<BranchAnswers> = {
  matches: [
    { key: ({ type, loc, arms }) => `${type}:${loc}:${arms.length}` },
    { key: ({ type, loc }) => `${type}:${startOf(loc)}` },
    {
      key: ({ type, loc, arms }) => `${type}:${loc[0]}:${arms.length}`,
      test: (a, b) => overlap(a.loc, b.loc),
    },
  ],
  combine: combineArms,
};

export function mergeViews(views: View[]): Answers {
  // A view in which nothing ran only holds the file's place until one is loaded. That of a subset
  // may be idle though it was loaded, and may be the only one to measure an item.
  const active = views.some(({ isIdle }) => !isIdle)
    ? views.filter(({ isIdle, subset }) => !isIdle || subset)
    : views;
  const [base, ...others] = active
    .map((view) => ({ isDirect: view.isDirect, answers: answerItems(view.items, view.facts) }))
    .sort(
      (a, b) => Number(b.isDirect) - Number(a.isDirect) || countAnswers(b.answers) - countAnswers(a.answers),
    );
  for (const { answers, isDirect } of others) {
    // A direct view has every real item. Without one, each bundle may hold a different part of the file.
    const rules = { isExact: isDirect, addsUnpaired: isDirect || !base.isDirect };
    mergeItems(base.answers.statements, answers.statements, STATEMENTS, rules);
    mergeItems(base.answers.functions, answers.functions, FUNCTIONS, rules);
    mergeItems(base.answers.branches, answers.branches, BRANCHES, rules);
  }
  return base.answers;
}

function mergeItems<Item extends { loc: Span }>(
  base: Item[],
  others: Item[],
  { matches, combine }: Kind<Item>,
  { isExact, addsUnpaired }: { isExact: boolean; addsUnpaired: boolean },
): void {
  const free = new Set(base);
  let unpaired = others;
  for (const { key, test } of isExact ? matches.slice(0, 1) : matches) {
    if (unpaired.length === 0) return;
    const candidates = groupBy(free, key);
    unpaired = unpaired.filter((item) => {
      const twin = candidates
        .get(key(item))
        ?.find((other) => free.has(other) && (!test || test(other, item)));
      if (!twin) return true;
      combine(twin, item);
      free.delete(twin);
      return false;
    });
  }
  if (!addsUnpaired || unpaired.length === 0) return;
  for (const item of unpaired) base.push(item);
  base.sort(({ loc: a }, { loc: b }) => a[0] - b[0] || a[1] - b[1]);
}

function combineArms(into: BranchAnswers, { arms }: BranchAnswers): void {
  // nyc's remapping loses an implicit `else`.
  if (into.type === 'if' && into.arms.length === 1 && arms[1]?.loc === null) into.arms.push({ ...arms[1] });
  arms.forEach(({ loc, ran }, index) => {
    const twin =
      arms.length === into.arms.length
        ? into.arms[index]
        : into.arms.find((arm) => arm.loc && loc && startOf(arm.loc) === startOf(loc));
    if (twin) addOutcome(twin, { ran });
  });
}

function isAnonymous({ name }: FunctionAnswer): boolean {
  return name.startsWith('(anonymous');
}

function startOf(loc: Span): string {
  return `${loc[0]}:${loc[1]}`;
}

function overlap(a: Span, b: Span): boolean {
  const startsBeforeEnd = (x: Span, y: Span): boolean => x[0] < y[2] || (x[0] === y[2] && x[1] < y[3]);
  return startsBeforeEnd(a, b) && startsBeforeEnd(b, a);
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
