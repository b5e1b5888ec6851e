import type * as ast from 'oxc-parser';
import { MAY_THROW } from '../may-throw.js';
import { expressionSite, siteAround, SiteKind } from '../sites.js';
import type { Site } from '../sites.js';
import { skipPast } from '../trivia.js';
import { visitBody } from './blocks.js';
import { visitMethod } from './functions.js';
import { memberName } from './names.js';
import { takesItsName, visitKey } from './patterns.js';
import type { Unit, Walk } from './walk.js';

type Field = ast.PropertyDefinition | ast.AccessorProperty;

function initializerUnit(name: string, { start }: ast.Span): Unit {
  return { name, start, isGenerator: false, isAsync: false, thisMayBeUnbound: false };
}

export function visitClass(walk: Walk, node: ast.Class): void {
  const members = node.body.body;
  visitDecorators(walk, node.decorators);
  walk.scopes.enter('block');
  // The inner name stays in its dead zone for this walk: a computed key or a decorator can see it there.
  if (node.id) walk.scopes.declare(node.id.name, 'const');
  if (node.superClass) {
    walk.expression(node.superClass);
    walk.mayThrow(MAY_THROW.classHeritage);
  }
  for (const member of members) visitMember(walk, member, node.superClass !== null);
  walk.scopes.leave();
  if (members.some(runsWithClass)) walk.mayThrow(MAY_THROW.staticInitializer);
  if (node.decorators.length > 0 || members.some(isDecorated)) walk.mayThrow(MAY_THROW.decorator);
}

/** A static method with a computed key may throw too, if that key is `prototype`. */
function runsWithClass(member: ast.ClassElement): boolean {
  if (member.type === 'StaticBlock') return true;
  return (
    member.type !== 'TSIndexSignature' &&
    member.static &&
    (member.computed || member.type !== 'MethodDefinition')
  );
}

function isDecorated(member: ast.ClassElement): boolean {
  if (member.type === 'StaticBlock' || member.type === 'TSIndexSignature') return false;
  const params = member.type === 'MethodDefinition' ? member.value.params : [];
  return member.decorators.length > 0 || params.some(({ decorators }) => decorators?.length);
}

/** Standard decorators are evaluated before the class and TypeScript's legacy ones after it. */
function visitDecorators(walk: Walk, decorators: ast.Decorator[] | undefined): void {
  if (!decorators?.length) return;
  for (const { expression } of decorators) walk.detached(expression);
  walk.mayThrow(MAY_THROW.decorator);
}

function visitMember(walk: Walk, member: ast.ClassElement, isDerived: boolean): void {
  if (member.type === 'StaticBlock') return visitStaticBlock(walk, member);
  if (member.type === 'TSIndexSignature') return;
  const isIgnored = walk.beginIgnoring(isMemberIgnored(walk, member));
  visitDecorators(walk, member.decorators);
  visitKey(walk, member);
  if ('kind' in member) {
    for (const param of member.value.params) visitDecorators(walk, param.decorators);
    visitMethod(walk, member, member.value, isDerived && member.kind === 'constructor');
  } else {
    visitField(walk, member);
  }
  walk.endIgnoring(isIgnored);
}

function isMemberIgnored(walk: Walk, member: ast.MethodDefinition | Field): boolean {
  const { key } = member;
  if (member.type !== 'MethodDefinition') return walk.hasIgnoreHint(member);
  return (
    walk.hasIgnoreHint(member) ||
    (key.type === 'Identifier' && walk.options.ignoreClassMethods.includes(key.name))
  );
}

function fieldSite(walk: Walk, field: Field, value: ast.Expression): Site {
  // TypeScript reads the type of `static readonly key = Symbol()` or `= 1` from the bare value.
  const isConstant = walk.options.isTypeScript && field.static && field.readonly;
  if (isConstant && hasOwnType(value)) return siteAround(SiteKind.StaticBlock, field);
  if (!takesItsName(value)) return expressionSite(value);
  if (!field.computed) return siteAround(SiteKind.NamedValue, value, memberName(field));
  return siteAround(field.static ? SiteKind.StaticField : SiteKind.Field, field);
}

function hasOwnType(value: ast.Expression): boolean {
  if (value.type === 'CallExpression') {
    const name = value.callee.type === 'MemberExpression' ? value.callee.object : value.callee;
    return name.type === 'Identifier' && name.name === 'Symbol';
  }
  return value.type === 'Literal' || value.type === 'UnaryExpression' || value.type === 'TemplateLiteral';
}

/** Defining any field may throw, so none tells anything about the next. */
function visitField(walk: Walk, field: Field): void {
  const { value } = field;
  if (!value || field.declare) return;
  walk.noteTerminator(field);
  walk.inUnit(initializerUnit(memberName(field) ?? '(computed)', field), () => {
    if (field.type === 'PropertyDefinition')
      walk.items.statement(value, fieldSite(walk, field, value), field.start);
    walk.expression(value, memberName(field));
  });
}

function visitStaticBlock(walk: Walk, node: ast.StaticBlock): void {
  walk.inUnit(initializerUnit('(static block)', node), () => {
    walk.scopes.enter('function');
    visitBody(walk, node.body, skipPast(walk.source, node.start + 'static'.length, '{'));
    walk.scopes.leave();
  });
}
