/** Variables, exports, and TypeScript's own declarations. */
import type * as ast from 'oxc-parser';
import { MAY_THROW } from '../may-throw.js';
import { type Site, siteAround, SiteKind } from '../sites.js';
import { declareVariables, visitBody } from './blocks.js';
import { targetName } from './names.js';
import { completeTarget, prepareTarget, valueSite } from './patterns.js';
import type { Walk } from './walk.js';

/**
 * The first value's probe goes at `site`, before the whole statement, where it changes no name and
 * leaves `vi.hoisted(…)` recognisable. The head of a loop has no such site.
 */
export function visitVariables(walk: Walk, node: ast.VariableDeclaration, site: Site | undefined): void {
  if (node.declare) return;
  const isVar = node.kind === 'var';
  const takesDeclarators = walk.options.isTypeScript && !node.kind.endsWith('using');
  if (isVar) declareVariables(walk, node);
  for (const declarator of node.declarations) {
    const { id, init } = declarator;
    const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(declarator));
    if (init) {
      if (takesDeclarators) site ??= siteAround(SiteKind.Declarator, declarator);
      if (isVar && !site) prepareTarget(walk, id);
      walk.items.statement(init, site ?? valueSite(id, init), declarator.start);
      if (isVar && site) prepareTarget(walk, id);
      site = undefined;
      walk.expression(init, targetName(id));
      if (node.kind.endsWith('using')) walk.mayThrow(MAY_THROW.acquire);
    }
    if (init || !isVar) completeTarget(walk, id, isVar ? 'assign' : 'initialize');
    walk.endIgnoring(isIgnored);
  }
}

export function visitDefaultExport(walk: Walk, node: ast.ExportDefaultDeclaration, site: Site): void {
  const { declaration } = node;
  if (declaration.type.endsWith('Declaration') || declaration.type === 'TSDeclareFunction') {
    return walk.statement(declaration as ast.Statement, site);
  }
  walk.noteTerminator(node);
  walk.expression(declaration as ast.Expression, 'default');
}

export function visitEnum(walk: Walk, node: ast.TSEnumDeclaration): void {
  if (node.declare) return;
  for (const { initializer } of node.body.members) {
    walk.mayThrow(MAY_THROW.compiledDeclaration);
    if (initializer) walk.expression(initializer);
  }
  walk.mayThrow(MAY_THROW.compiledDeclaration);
}

export function visitNamespace(
  walk: Walk,
  { body, declare }: ast.TSModuleDeclaration | ast.TSGlobalDeclaration,
): void {
  if (declare || !body) return;
  walk.mayThrow(MAY_THROW.compiledDeclaration);
  walk.scopes.enter('function');
  visitBody(walk, body.body, body.start + 1);
  walk.scopes.leave();
}
