/** Expressions that branch. Each operand leads straight to the code that its value selects. */
import type { ConditionalExpression, Expression, LogicalExpression } from 'oxc-parser';
import type { BranchId } from '../item-rows.js';
import { expressionSite } from '../sites.js';
import { isDecoratedClass } from './compiled-decorators.js';
import type { Walk } from './walk.js';

/** Where a run goes on, by the value of an expression. `falsy` is for the values that are not nullish. */
interface Outcomes {
  truthy: number;
  falsy: number;
  nullish: number;
}

export function visitCondition(walk: Walk, node: Expression, truthy: number, falsy: number): void {
  branchOn(walk, node, { truthy, falsy, nullish: falsy });
}

function branchOn(walk: Walk, node: Expression, outcomes: Outcomes): void {
  const { flow } = walk;
  const { truthy, falsy, nullish } = outcomes;
  if (node.type === 'LogicalExpression') {
    const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(node));
    const branch = isDecoratedClass(node) ? undefined : walk.items.branch('binary-expr', node);
    visitOperands(walk, node, outcomes, branch);
    walk.endIgnoring(isIgnored);
  } else if (node.type === 'UnaryExpression' && node.operator === '!') {
    walk.hints.hintFor(node);
    visitCondition(walk, node.argument, falsy, truthy);
  } else if (node.type === 'Literal' && (typeof node.value === 'boolean' || typeof node.value === 'number')) {
    flow.jumpTo(node.value ? truthy : falsy);
  } else {
    walk.expression(node);
    if (falsy !== truthy) flow.branchTo(falsy);
    if (nullish !== falsy) flow.branchTo(nullish);
    flow.jumpTo(truthy);
  }
}

function leftOutcomes(
  { operator }: LogicalExpression,
  { truthy, falsy, nullish }: Outcomes,
  right: number,
): Outcomes {
  if (operator === '&&') return { truthy: right, falsy, nullish };
  return { truthy, falsy: operator === '||' ? right : falsy, nullish: right };
}

/** Walks down the left side in a loop, as generated code has chains of thousands. */
function visitOperands(
  walk: Walk,
  root: LogicalExpression,
  outcomes: Outcomes,
  branch: BranchId | undefined,
): void {
  const rightSides: { node: Expression; entry: number; outcomes: Outcomes }[] = [];
  let node: Expression = root;
  while (node.type === 'LogicalExpression' && (node === root || !walk.hasIgnoreHint(node))) {
    const entry = walk.flow.join();
    rightSides.push({ node: node.right, entry, outcomes });
    outcomes = leftOutcomes(node, outcomes, entry);
    node = node.left;
  }
  visitOperand(walk, node, outcomes, branch);
  for (let side = rightSides.pop(); side; side = rightSides.pop()) {
    walk.flow.moveTo(side.entry);
    visitOperand(walk, side.node, side.outcomes, branch);
  }
}

function visitOperand(walk: Walk, node: Expression, outcomes: Outcomes, branch: BranchId | undefined): void {
  if (!walk.hasIgnoreHint(node)) {
    if (node.type === 'LogicalExpression') return visitOperands(walk, node, outcomes, branch);
    walk.items.arm(branch, node, expressionSite(node));
  }
  branchOn(walk, node, outcomes);
}

export function visitLogical(walk: Walk, node: LogicalExpression): void {
  const after = walk.flow.join();
  visitCondition(walk, node, after, after);
  walk.flow.moveTo(after);
}

function markArm(walk: Walk, branch: BranchId | undefined, node: Expression): void {
  if (!walk.hasIgnoreHint(node)) walk.items.arm(branch, node, expressionSite(node));
}

export function visitConditional(walk: Walk, root: ConditionalExpression): void {
  const { flow } = walk;
  const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(root));
  const after = flow.join();
  let node: Expression = root;
  while (node.type === 'ConditionalExpression' && (node === root || !walk.hasIgnoreHint(node))) {
    const branch = walk.items.branch('cond-expr', node);
    const consequent = flow.join();
    const alternate = flow.join();
    visitCondition(walk, node.test, consequent, alternate);
    flow.moveTo(consequent);
    markArm(walk, branch, node.consequent);
    walk.expression(node.consequent);
    flow.jumpTo(after);
    flow.moveTo(alternate);
    markArm(walk, branch, node.alternate);
    node = node.alternate;
  }
  walk.expression(node);
  flow.enter(after);
  walk.endIgnoring(isIgnored);
}
