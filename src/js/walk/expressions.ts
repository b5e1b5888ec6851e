import type * as ast from 'oxc-parser';
import { isPlainPrimitive, isSafeBinary, isSafeUnary, MAY_THROW } from '../may-throw.js';
import { visitClass } from './classes.js';
import { visitConditional, visitLogical } from './conditions.js';
import { isDecoratorMetadata } from './compiled-decorators.js';
import { visitFunctionExpression, visitMethod } from './functions.js';
import { visitJsx } from './jsx.js';
import { memberName, targetName } from './names.js';
import { completeTarget, prepareTarget, visitKey } from './patterns.js';
import type { Walk } from './walk.js';

/** Stands for the end of the optional chain, outside any. */
const NO_CHAIN = -1;

export function visitExpression(walk: Walk, node: ast.Expression, name?: string): void {
  // A hint belongs to the outermost node that starts there, even if it has no effect on that node.
  walk.hints.hintFor(node);
  switch (node.type) {
    case 'Identifier':
      return visitName(walk, node.name);
    case 'MemberExpression':
    case 'CallExpression':
      return visitAccess(walk, node, NO_CHAIN);
    case 'Literal':
    case 'MetaProperty':
      return;
    case 'ThisExpression':
    case 'Super':
      if (walk.unit.thisMayBeUnbound) walk.mayThrow(MAY_THROW.thisBeforeSuper);
      return;
    case 'BinaryExpression':
      return visitBinary(walk, node);
    case 'AssignmentExpression':
      return visitAssignment(walk, node);
    case 'LogicalExpression':
      return visitLogical(walk, node);
    case 'ConditionalExpression':
      return visitConditional(walk, node);
    case 'UnaryExpression':
      walk.expression(node.argument);
      if (!isSafeUnary(node)) walk.mayThrow(MAY_THROW.unaryOperator);
      return;
    case 'UpdateExpression':
      walk.expression(node.argument);
      return walk.mayThrow(MAY_THROW.updateOperator);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return visitFunctionExpression(walk, node, name);
    case 'ObjectExpression':
      return visitObject(walk, node);
    case 'ArrayExpression':
      return visitList(walk, node.elements);
    case 'SequenceExpression':
      return visitList(walk, node.expressions);
    case 'TemplateLiteral':
      return visitTemplate(walk, node);
    case 'ChainExpression':
      return visitChain(walk, node);
    case 'NewExpression':
      return visitInvocation(walk, node.callee, node.arguments);
    case 'TaggedTemplateExpression':
      return visitInvocation(walk, node.tag, node.quasi.expressions);
    case 'ImportExpression':
      return visitInvocation(walk, node.source, [node.options]);
    case 'AwaitExpression':
      walk.expression(node.argument);
      return walk.mayThrow(MAY_THROW.await);
    case 'YieldExpression':
      if (node.argument) walk.expression(node.argument);
      walk.mayThrow(MAY_THROW.yield);
      return walk.control.mayReturn();
    case 'ClassExpression':
      return visitClass(walk, node);
    case 'JSXElement':
    case 'JSXFragment':
      return visitJsx(walk, node);
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
      return walk.expression(node.expression, name);
    default:
      throw new Error(`Unexpected expression ${node.type}`);
  }
}

function visitName(walk: Walk, name: string): void {
  const { control, scopes } = walk;
  if (walk.isAtTop && name === 'eval' && !scopes.isSafeToRead(name)) walk.mayDeclareAtTop = true;
  if (!control.allowsFor(MAY_THROW.variableRead) && !scopes.isSafeToRead(name))
    walk.mayThrow(MAY_THROW.variableRead);
}

function visitList(walk: Walk, nodes: ast.ArrayExpressionElement[]): void {
  for (const node of nodes) {
    if (node?.type === 'SpreadElement') visitSpread(walk, node);
    else if (node) walk.expression(node);
  }
}

function visitSpread(walk: Walk, node: ast.SpreadElement): void {
  walk.expression(node.argument);
  walk.mayThrow(MAY_THROW.spread);
}

function visitInvocation(walk: Walk, callee: ast.Expression, values: ast.ArrayExpressionElement[]): void {
  walk.expression(callee);
  visitList(walk, values);
  walk.mayThrow(MAY_THROW.call);
}

function visitChain(walk: Walk, node: ast.ChainExpression): void {
  const end = walk.flow.join();
  visitAccess(walk, node.expression, end);
  walk.flow.enter(end);
}

/** One link of a chain of property reads and calls. `?.` skips all the links after it. */
function visitAccess(walk: Walk, node: ast.Expression, chainEnd: number): void {
  if (node.type === 'MemberExpression') {
    visitAccess(walk, node.object, chainEnd);
    if (node.optional) walk.flow.branchTo(chainEnd);
    if (node.computed) walk.expression(node.property);
    walk.mayThrow(MAY_THROW.propertyRead);
  } else if (node.type === 'CallExpression') {
    visitAccess(walk, node.callee, chainEnd);
    if (node.optional) walk.flow.branchTo(chainEnd);
    const isIgnored = walk.beginIgnoring(isDecoratorMetadata(node));
    visitList(walk, node.arguments);
    walk.endIgnoring(isIgnored);
    walk.mayThrow(MAY_THROW.call);
  } else if (node.type === 'TSNonNullExpression') {
    visitAccess(walk, node.expression, chainEnd);
  } else {
    walk.expression(node);
  }
}

/** Walks down the left side in a loop, as generated code has sums of thousands of terms. */
function visitBinary(walk: Walk, root: ast.BinaryExpression | ast.PrivateInExpression): void {
  const operations = [root];
  let { left } = root;
  for (; left.type === 'BinaryExpression'; left = left.left) operations.push(left);
  if (left.type !== 'PrivateIdentifier') walk.expression(left);
  for (let operation = operations.pop(); operation; operation = operations.pop()) {
    walk.expression(operation.right);
    if (!isSafeBinary(operation)) walk.mayThrow(MAY_THROW.binaryOperator);
  }
}

function visitAssignment(walk: Walk, { operator, left, right }: ast.AssignmentExpression): void {
  if (operator === '=') {
    prepareTarget(walk, left);
    walk.expression(right, targetName(left));
    return completeTarget(walk, left, 'assign');
  }
  walk.expression(left as ast.Expression);
  if (operator === '&&=' || operator === '||=' || operator === '??=') {
    const after = walk.flow.join();
    walk.flow.branchTo(after);
    walk.expression(right, targetName(left));
    completeTarget(walk, left, 'assign');
    walk.flow.enter(after);
  } else {
    walk.expression(right);
    walk.mayThrow(MAY_THROW.updateOperator);
  }
}

function visitObject(walk: Walk, node: ast.ObjectExpression): void {
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      visitSpread(walk, property);
    } else if (property.method || property.kind !== 'init') {
      const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(property));
      visitKey(walk, property);
      visitMethod(walk, property, property.value as ast.Function, false);
      walk.endIgnoring(isIgnored);
    } else {
      visitKey(walk, property);
      walk.expression(property.value, memberName(property));
    }
  }
}

function visitTemplate(walk: Walk, node: ast.TemplateLiteral): void {
  for (const value of node.expressions) {
    walk.expression(value);
    if (!isPlainPrimitive(value)) walk.mayThrow(MAY_THROW.templateValue);
  }
}
