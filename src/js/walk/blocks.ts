/** Lists of statements: what they declare, and what they dispose of at their end. */
import type * as ast from 'oxc-parser';
import { MAY_THROW } from '../may-throw.js';
import type { Hazard } from '../may-throw.js';
import { gapAt } from '../sites.js';
import { forEachName } from './patterns.js';
import type { Walk } from './walk.js';

type Statements = readonly (ast.Statement | ast.Directive)[];

function isDirective(node: ast.Statement | ast.Directive): boolean {
  return node.type === 'ExpressionStatement' && typeof node.directive === 'string';
}

/** Where code may be added to a body that opens at `offset`: directives must stay first. */
export function afterDirectives(body: Statements, offset: number): number {
  for (let index = 0; index < body.length && isDirective(body[index]); index++) offset = body[index].end;
  return offset;
}

export function declareVariables(walk: Walk, { kind, declarations }: ast.VariableDeclaration): void {
  const declare =
    kind === 'var'
      ? (name: string) => walk.scopes.hoistVar(name)
      : (name: string) => walk.scopes.declare(name, kind === 'let' ? 'let' : 'const');
  for (const { id } of declarations) forEachName(id, declare);
}

function declareStatement(walk: Walk, node: ast.Statement | ast.ExportDefaultDeclarationKind | null): void {
  const { scopes } = walk;
  switch (node?.type) {
    case 'VariableDeclaration':
      if (!node.declare) declareVariables(walk, node);
      return;
    case 'FunctionDeclaration':
      return node.id ? scopes.declare(node.id.name, 'var') : undefined;
    case 'ClassDeclaration':
      return node.id && !node.declare ? scopes.declare(node.id.name, 'let') : undefined;
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return declareStatement(walk, node.declaration);
    case 'ImportDeclaration':
      return node.specifiers.forEach(({ local }) => scopes.declare(local.name, 'foreign'));
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSImportEqualsDeclaration':
      if (node.id.type === 'Identifier') scopes.declare(node.id.name, 'foreign');
  }
}

export function disposalOf(node: ast.Statement | ast.ForStatementInit | null): Hazard | undefined {
  if (node?.type !== 'VariableDeclaration') return undefined;
  if (node.kind === 'await using') return MAY_THROW.implicitAwait;
  return node.kind === 'using' ? MAY_THROW.dispose : undefined;
}

/** Declares the statements' names in the current scope. Returns the hazard of leaving it, if any. */
export function declareAll(walk: Walk, body: Statements): Hazard | undefined {
  let worst: Hazard | undefined;
  for (const node of body) {
    declareStatement(walk, node);
    const disposal = disposalOf(node);
    if (disposal && (!worst || disposal > worst)) worst = disposal;
  }
  return worst;
}

export function beginDisposal(walk: Walk, disposal: Hazard | undefined): void {
  if (disposal) walk.control.pushCleanup(disposal);
}

export function endDisposal(walk: Walk, disposal: Hazard | undefined): void {
  if (!disposal) return;
  walk.control.pop();
  walk.mayThrow(disposal);
}

/** `offset` is where a probe goes that must fire before the first statement. */
export function visitStatements(walk: Walk, body: Statements, offset: number): void {
  for (const node of body) {
    if (!isDirective(node)) walk.statement(node, gapAt(offset));
    offset = node.end;
  }
}

/** Walks statements in the current scope. */
export function visitBody(walk: Walk, body: Statements, offset: number): void {
  const disposal = declareAll(walk, body);
  beginDisposal(walk, disposal);
  visitStatements(walk, body, offset);
  endDisposal(walk, disposal);
}

export function visitBlock(walk: Walk, node: ast.BlockStatement): void {
  const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(node));
  walk.scopes.enter('block');
  visitBody(walk, node.body, node.start + 1);
  walk.scopes.leave();
  walk.endIgnoring(isIgnored);
}
