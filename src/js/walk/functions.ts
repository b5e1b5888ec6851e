import type * as ast from 'oxc-parser';
import { MAY_THROW } from '../may-throw.js';
import { expressionSite, gapAt, siteAround, SiteKind } from '../sites.js';
import { afterDirectives, visitBody } from './blocks.js';
import { memberName } from './names.js';
import { forEachName, visitPattern } from './patterns.js';
import type { Unit, Walk } from './walk.js';

type AnyFunction = ast.Function | ast.ArrowFunctionExpression;
type Method = ast.MethodDefinition | ast.ObjectProperty | ast.ObjectMethodProperty;

function unitOf(node: AnyFunction, name: string | undefined, start: number, thisMayBeUnbound: boolean): Unit {
  return { name, start, isGenerator: node.generator, isAsync: node.async, thisMayBeUnbound };
}

export function visitFunctionDeclaration(walk: Walk, node: ast.Function): void {
  if (walk.isAtTop) walk.mayDeclareAtTop = true;
  walk.scopes.shiftHoisted(1);
  visitFunction(walk, node, unitOf(node, node.id?.name ?? 'default', node.start, false), node);
  walk.scopes.shiftHoisted(-1);
}

export function visitFunctionExpression(walk: Walk, node: AnyFunction, storedAs?: string): void {
  const name = node.id?.name;
  const isListed = name !== undefined && walk.options.ignoreClassMethods.includes(name);
  const isIgnored = walk.beginIgnoring(isListed || walk.hasIgnoreHint(node));
  const thisMayBeUnbound = node.type === 'ArrowFunctionExpression' && walk.unit.thisMayBeUnbound;
  if (name !== undefined) {
    walk.scopes.enter('block');
    walk.scopes.declare(name, 'const');
    walk.scopes.initialize(name);
  }
  visitFunction(walk, node, unitOf(node, name ?? storedAs, node.start, thisMayBeUnbound), node);
  if (name !== undefined) walk.scopes.leave();
  walk.endIgnoring(isIgnored);
}

export function visitMethod(walk: Walk, method: Method, node: ast.Function, thisMayBeUnbound: boolean): void {
  const unit = unitOf(node, memberName(method), method.start, thisMayBeUnbound);
  // Istanbul counts no function for a private method.
  visitFunction(walk, node, unit, method.key.type === 'PrivateIdentifier' ? undefined : method);
}

/** `item` is the node that Istanbul takes for the function. */
function visitFunction(walk: Walk, node: AnyFunction, unit: Unit, item: ast.Span | undefined): void {
  const { body } = node;
  if (!body) return;
  const { items, scopes } = walk;
  walk.inUnit(unit, () => {
    scopes.enter('function');
    visitParameters(walk, node.params);
    if (node.generator) walk.mayThrow(MAY_THROW.generatorStart);
    if (body.type === 'BlockStatement') {
      if (item)
        items.function(item, node.id, unit.name, body, gapAt(afterDirectives(body.body, body.start + 1)));
      const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(body));
      visitBody(walk, body.body, body.start + 1);
      walk.endIgnoring(isIgnored);
    } else {
      const site = walk.options.isTypeScript ? siteAround(SiteKind.ArrowBody, node) : expressionSite(body);
      items.function(node, null, unit.name, body, site);
      items.statement(body, site);
      walk.expression(body);
    }
    scopes.leave();
  });
}

function visitParameters(walk: Walk, params: ast.ParamPattern[]): void {
  const { scopes } = walk;
  if (params.every((param) => param.type === 'Identifier')) {
    for (const { name } of params) scopes.declare(name, 'var');
    return;
  }
  for (const param of params) forEachName(param, (name) => scopes.declare(name, 'let'));
  for (const param of params) {
    visitPattern(walk, param.type === 'TSParameterProperty' ? param.parameter : param, 'initialize');
  }
  if (params.some(({ type }) => type === 'TSParameterProperty')) walk.mayThrow(MAY_THROW.compiledDeclaration);
}
