/** Statements that choose a path: `if`, `switch` and `try`. */
import type * as ast from 'oxc-parser';
import { NOWHERE } from '../flow/flow.js';
import { Meeting } from '../flow/tails.js';
import { bodySite, gapAt, type Site, siteAround, SiteKind } from '../sites.js';
import { skipPast } from '../trivia.js';
import { beginDisposal, declareAll, disposalOf, endDisposal, visitBlock, visitStatements } from './blocks.js';
import { visitCondition } from './conditions.js';
import { forEachName, visitPattern } from './patterns.js';
import type { Walk } from './walk.js';

/** Follows `else if` in a loop, as generated code has chains of thousands. */
export function visitIf(walk: Walk, first: ast.IfStatement): void {
  const { flow, items } = walk;
  const { ignoring } = items;
  const meeting = new Meeting(flow.join());
  for (let node = first; ;) {
    const rest = visitArms(walk, node, meeting);
    if (rest?.type !== 'IfStatement') {
      if (rest) walk.statement(rest, bodySite(rest));
      walk.tails.endArm(meeting, tailSite(walk, rest));
      break;
    }
    walk.beginIgnoring(walk.hasIgnoreHint(rest));
    items.statement(rest, bodySite(rest));
    node = rest;
  }
  items.ignoring = ignoring;
  walk.tails.goOnFrom(meeting);
}

/** TypeScript would find a probe after a call that never returns, and call it unreachable. */
function tailSite({ options }: Walk, arm: ast.Statement | null): Site | undefined {
  if (!arm || options.isTypeScript || options.placement === 'every' || options.exits !== 'anywhere')
    return undefined;
  const last = arm.type === 'BlockStatement' && !arm.body.some(disposalOf) ? arm.body.at(-1) : undefined;
  return last ? gapAt(last.end) : siteAround(SiteKind.BodyEnd, arm);
}

/** Walks up to the start of the `else` arm, and returns that arm's statement. */
function visitArms(walk: Walk, node: ast.IfStatement, meeting: Meeting): ast.Statement | null {
  const { flow, items } = walk;
  const { consequent, alternate } = node;
  const hint = walk.hints.hintFor(node);
  const branch = items.branch('if', node);
  const whenTrue = flow.join();
  const whenFalse = flow.join();
  visitCondition(walk, node.test, whenTrue, whenFalse);

  flow.moveTo(whenTrue);
  const isIgnored = walk.beginIgnoring(hint === 'if');
  const site = bodySite(consequent);
  items.arm(branch, consequent, site, node);
  walk.statement(consequent, site);
  walk.endIgnoring(isIgnored);
  walk.tails.endArm(meeting, tailSite(walk, consequent));

  flow.moveTo(whenFalse);
  walk.beginIgnoring(hint === 'else');
  if (alternate) items.arm(branch, alternate, bodySite(alternate));
  else items.arm(branch, node, siteAround(SiteKind.MissingElse, consequent), null);
  return alternate;
}

export function visitSwitch(walk: Walk, node: ast.SwitchStatement): void {
  const { flow, items, control } = walk;
  const branch = items.branch('switch', node);
  walk.expression(node.discriminant);
  walk.scopes.enter('switch');
  const disposal = declareAll(
    walk,
    node.cases.flatMap(({ consequent }) => consequent),
  );
  beginDisposal(walk, disposal);
  const after = flow.join();
  const entries = visitCaseTests(walk, node.cases, after);
  control.pushTarget('break', after);
  node.cases.forEach((arm, index) => {
    const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(arm));
    const afterColon = skipPast(walk.source, arm.test?.end ?? arm.start + 'default'.length, ':');
    flow.enter(entries[index]);
    items.arm(
      branch,
      arm,
      arm.consequent.length > 0 ? gapAt(afterColon) : siteAround(SiteKind.EmptyCase, arm),
    );
    visitStatements(walk, arm.consequent, afterColon);
    walk.endIgnoring(isIgnored);
  });
  control.pop();
  flow.enter(after);
  endDisposal(walk, disposal);
  walk.scopes.leave();
}

/** Returns the entry of each case. `default` is tried last, wherever it stands. */
function visitCaseTests(walk: Walk, cases: ast.SwitchCase[], after: number): number[] {
  const { flow } = walk;
  let otherwise = after;
  const entries = cases.map((arm) => {
    const entry = flow.join();
    if (arm.test) {
      const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(arm));
      walk.expression(arm.test);
      walk.endIgnoring(isIgnored);
      flow.branchTo(entry);
    } else {
      otherwise = entry;
    }
    return entry;
  });
  flow.jumpTo(otherwise);
  return entries;
}

/** All the ways through a `finally` block share its items, so each way in may take each way out. */
export function visitTry(walk: Walk, node: ast.TryStatement): void {
  const { flow, control } = walk;
  if (!node.finalizer) return visitGuarded(walk, node);
  const finalizer = control.pushHandler('finally');
  visitGuarded(walk, node);
  control.pop();
  const completes = flow.current !== NOWHERE;
  flow.enter(finalizer.entry);
  visitBlock(walk, node.finalizer);
  control.resume(finalizer);
  if (!completes) flow.moveTo(NOWHERE);
}

function visitGuarded(walk: Walk, { block, handler }: ast.TryStatement): void {
  const { flow, control, scopes } = walk;
  if (!handler) return visitBlock(walk, block);
  const { entry } = control.pushHandler('catch');
  visitBlock(walk, block);
  control.pop();
  const after = flow.join();
  flow.jumpTo(after);
  flow.moveTo(entry);
  scopes.enter('block');
  if (handler.param) {
    forEachName(handler.param, (name) => scopes.declare(name, 'let'));
    visitPattern(walk, handler.param, 'initialize');
  }
  visitBlock(walk, handler.body);
  scopes.leave();
  flow.enter(after);
}
