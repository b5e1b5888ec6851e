import type * as ast from 'oxc-parser';
import { MAY_THROW } from '../may-throw.js';
import { bodySite } from '../sites.js';
import { beginDisposal, declareVariables, disposalOf, endDisposal } from './blocks.js';
import { visitCondition } from './conditions.js';
import { visitVariables } from './declarations.js';
import { visitPattern } from './patterns.js';
import type { Walk } from './walk.js';

/** Starts the part that repeats, and returns its head. */
function beginLoop(walk: Walk): number {
  const head = walk.flow.join();
  walk.flow.enter(head);
  walk.control.loopDepth++;
  return head;
}

function endLoop(walk: Walk, head: number, after: number): void {
  walk.mayThrow(MAY_THROW.interrupt);
  walk.flow.jumpTo(head);
  walk.control.loopDepth--;
  walk.flow.moveTo(after);
}

/** Leaves the walk where `continue` leads. */
function visitLoopBody(walk: Walk, body: ast.Statement): void {
  const next = walk.flow.join();
  walk.control.pushTarget('continue', next);
  walk.statement(body, bodySite(body));
  walk.control.pop();
  walk.flow.enter(next);
}

function visitTestedLoop(
  walk: Walk,
  test: ast.Expression | null,
  body: ast.Statement,
  update: ast.Expression | null,
): void {
  const { flow, control } = walk;
  const after = flow.join();
  const head = beginLoop(walk);
  if (test) {
    const entry = flow.join();
    visitCondition(walk, test, entry, after);
    flow.moveTo(entry);
  }
  control.pushTarget('break', after);
  visitLoopBody(walk, body);
  control.pop();
  if (update) walk.expression(update);
  endLoop(walk, head, after);
}

export function visitWhile(walk: Walk, node: ast.WhileStatement): void {
  visitTestedLoop(walk, node.test, node.body, null);
}

export function visitDoWhile(walk: Walk, node: ast.DoWhileStatement): void {
  const after = walk.flow.join();
  const head = beginLoop(walk);
  walk.control.pushTarget('break', after);
  visitLoopBody(walk, node.body);
  walk.control.pop();
  const again = walk.flow.join();
  visitCondition(walk, node.test, again, after);
  walk.flow.moveTo(again);
  endLoop(walk, head, after);
}

export function visitFor(walk: Walk, { init, test, body, update }: ast.ForStatement): void {
  const disposal = disposalOf(init);
  walk.scopes.enter('block');
  beginDisposal(walk, disposal);
  if (init?.type === 'VariableDeclaration') {
    const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(init));
    declareVariables(walk, init);
    visitVariables(walk, init, undefined);
    walk.endIgnoring(isIgnored);
  } else if (init) {
    walk.expression(init);
  }
  visitTestedLoop(walk, test, body, update);
  endDisposal(walk, disposal);
  walk.scopes.leave();
}

function storeNext(walk: Walk, left: ast.ForStatementLeft): void {
  if (left.type !== 'VariableDeclaration') return visitPattern(walk, left, 'assign');
  visitPattern(walk, left.declarations[0].id, left.kind === 'var' ? 'assign' : 'initialize');
}

export function visitForEach(walk: Walk, node: ast.ForInStatement | ast.ForOfStatement): void {
  const { flow, control } = walk;
  const { left } = node;
  const isOf = node.type === 'ForOfStatement';
  const awaits = isOf && (node.await || (left.type === 'VariableDeclaration' && left.kind === 'await using'));
  walk.scopes.enter('block');
  if (left.type === 'VariableDeclaration') {
    declareVariables(walk, left);
    // Sloppy code may write `for (var key = 0 in object)`.
    if (left.declarations[0].init) visitVariables(walk, left, undefined);
  }
  walk.expression(node.right);
  const after = flow.join();
  const head = beginLoop(walk);
  walk.mayThrow(awaits ? MAY_THROW.implicitAwait : isOf ? MAY_THROW.iteratorStep : MAY_THROW.enumeration);
  flow.branchTo(after);
  control.pushTarget('break', after);
  if (isOf) control.pushCleanup(awaits ? MAY_THROW.implicitAwait : MAY_THROW.iteratorClose);
  storeNext(walk, left);
  visitLoopBody(walk, node.body);
  if (isOf) control.pop();
  control.pop();
  endLoop(walk, head, after);
  walk.scopes.leave();
}
