/** Everything that receives a value: bindings, assignment targets and destructuring. */
import type * as ast from 'oxc-parser';
import { isPlainPrimitive, MAY_THROW } from '../may-throw.js';
import { expressionSite, siteAround, SiteKind } from '../sites.js';
import type { Site } from '../sites.js';
import { targetName } from './names.js';
import type { Walk } from './walk.js';

export type Pattern =
  | ast.BindingPattern
  | ast.BindingRestElement
  | ast.FormalParameterRest
  | ast.TSParameterProperty
  | ast.AssignmentTargetMaybeDefault
  | ast.AssignmentTargetRest;

/** Whether a pattern ends its names' dead zones, or stores into variables that already exist. */
export type Store = 'initialize' | 'assign';

/** Strips the wrappers that TypeScript erases. */
function withoutTypes(node: ast.Expression): ast.Expression {
  while (
    node.type === 'TSAsExpression' ||
    node.type === 'TSSatisfiesExpression' ||
    node.type === 'TSNonNullExpression' ||
    node.type === 'TSTypeAssertion' ||
    node.type === 'TSInstantiationExpression'
  ) {
    node = node.expression;
  }
  return node;
}

export function takesItsName(value: ast.Expression): boolean {
  const node = withoutTypes(value);
  if (node.type === 'ArrowFunctionExpression') return true;
  return (node.type === 'FunctionExpression' || node.type === 'ClassExpression') && !node.id;
}

/** The site of a probe that fires just before `value` is evaluated for `target`. */
export function valueSite(target: Pattern, value: ast.Expression): Site {
  return target.type === 'Identifier' && takesItsName(value)
    ? siteAround(SiteKind.NamedValue, value, target.name)
    : expressionSite(value);
}

export function forEachName(node: Pattern | null, use: (name: string) => void): void {
  switch (node?.type) {
    case 'Identifier':
      return use(node.name);
    case 'AssignmentPattern':
      return forEachName(node.left, use);
    case 'RestElement':
      return forEachName(node.argument, use);
    case 'TSParameterProperty':
      return forEachName(node.parameter, use);
    case 'ArrayPattern':
      for (const element of node.elements) forEachName(element, use);
      return;
    case 'ObjectPattern':
      for (const part of node.properties) forEachName(part.type === 'Property' ? part.value : part, use);
  }
}

export function visitKey(walk: Walk, { computed, key }: { computed: boolean; key: ast.PropertyKey }): void {
  if (!computed) return;
  walk.expression(key as ast.Expression);
  if (!isPlainPrimitive(key as ast.Expression)) walk.mayThrow(MAY_THROW.computedKey);
}

/** The part of a store that comes before the value is evaluated. */
export function prepareTarget(walk: Walk, target: Pattern): void {
  const node = withoutTypes(target as ast.Expression);
  if (node.type === 'MemberExpression') {
    walk.expression(node.object);
    // Engines differ on whether they convert the key before or after they evaluate the value.
    visitKey(walk, { computed: node.computed, key: node.property });
  } else if (node.type === 'Identifier' && !walk.scopes.isSafeToRead(node.name)) {
    walk.mayThrow(MAY_THROW.variableWrite);
  }
}

/** The part of a store that comes after the value is evaluated. */
export function completeTarget(walk: Walk, target: Pattern, store: Store): void {
  const node = withoutTypes(target as ast.Expression) as Pattern;
  switch (node.type) {
    case 'Identifier':
      if (store === 'initialize') walk.scopes.initialize(node.name);
      else if (!walk.scopes.isSafeToWrite(node.name)) walk.mayThrow(MAY_THROW.variableWrite);
      return;
    case 'ObjectPattern':
      return visitObjectPattern(walk, node, store);
    case 'ArrayPattern':
      return visitArrayPattern(walk, node, store);
    default:
      return walk.mayThrow(MAY_THROW.propertyWrite);
  }
}

/** Stores a value that is already at hand: an argument, an exception, or the next of a loop. */
export function visitPattern(walk: Walk, node: Pattern, store: Store): void {
  visitElement(walk, node, store, undefined);
}

function visitElement(
  walk: Walk,
  node: Pattern,
  store: Store,
  fetch: typeof MAY_THROW.call | undefined,
): void {
  const target =
    node.type === 'AssignmentPattern' ? node.left : node.type === 'RestElement' ? node.argument : node;
  const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(node) && node.type === 'AssignmentPattern');
  if (store === 'assign') prepareTarget(walk, target);
  if (fetch) walk.mayThrow(fetch);
  if (node.type === 'AssignmentPattern') visitDefault(walk, node);
  completeTarget(walk, target, store);
  walk.endIgnoring(isIgnored);
}

function visitDefault(walk: Walk, node: ast.AssignmentPattern | ast.AssignmentTargetWithDefault): void {
  const { flow, items } = walk;
  const after = flow.join();
  flow.branchTo(after);
  items.arm(items.branch('default-arg', node), node.right, valueSite(node.left, node.right));
  walk.expression(node.right, targetName(node.left));
  flow.enter(after);
}

function visitObjectPattern(
  walk: Walk,
  node: ast.ObjectPattern | ast.ObjectAssignmentTarget,
  store: Store,
): void {
  walk.mayThrow(MAY_THROW.objectPattern);
  for (const part of node.properties) {
    if (part.type === 'Property') {
      // The property takes a hint that precedes it, and Istanbul ignores hints on properties.
      walk.hints.hintFor(part);
      visitKey(walk, part);
    }
    visitElement(walk, part.type === 'Property' ? part.value : part, store, MAY_THROW.objectPattern);
  }
}

function visitArrayPattern(
  walk: Walk,
  node: ast.ArrayPattern | ast.ArrayAssignmentTarget,
  store: Store,
): void {
  walk.mayThrow(MAY_THROW.arrayPattern);
  for (const element of node.elements) {
    if (element) visitElement(walk, element, store, MAY_THROW.arrayPattern);
    else walk.mayThrow(MAY_THROW.arrayPattern);
  }
  // Closing the iterator.
  walk.mayThrow(MAY_THROW.arrayPattern);
}
