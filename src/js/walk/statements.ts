import type * as ast from 'oxc-parser';
import { MAY_THROW } from '../may-throw.js';
import { bodySite } from '../sites.js';
import type { Site } from '../sites.js';
import { visitBlock } from './blocks.js';
import { visitIf, visitSwitch, visitTry } from './branches.js';
import { visitClass } from './classes.js';
import { visitDefaultExport, visitEnum, visitNamespace, visitVariables } from './declarations.js';
import { visitFunctionDeclaration } from './functions.js';
import { visitDoWhile, visitFor, visitForEach, visitWhile } from './loops.js';
import type { Walk } from './walk.js';

export function visitStatement(walk: Walk, node: ast.Statement, site: Site): void {
  const isIgnored = walk.beginIgnoring(walk.hasIgnoreHint(node));
  if (!visitUncounted(walk, node, site)) {
    walk.items.statement(node, site);
    visitCounted(walk, node, site);
  }
  walk.endIgnoring(isIgnored);
}

/** Walks the statement if Istanbul makes no item of it, and says whether that was so. */
function visitUncounted(walk: Walk, node: ast.Statement, site: Site): boolean {
  switch (node.type) {
    case 'ExpressionStatement':
    case 'IfStatement':
    case 'ReturnStatement':
      return false;
    case 'BlockStatement':
      visitBlock(walk, node);
      return true;
    case 'VariableDeclaration':
      walk.noteTerminator(node);
      visitVariables(walk, node, site);
      return true;
    case 'FunctionDeclaration':
      visitFunctionDeclaration(walk, node);
      return true;
    case 'ClassDeclaration':
      if (node.declare) return true;
      visitClass(walk, node);
      if (node.id) walk.scopes.initialize(node.id.name);
      return true;
    case 'EmptyStatement':
      return true;
    default:
      if (node.type.endsWith('Statement')) return false;
      visitModuleSyntax(walk, node, site);
      return true;
  }
}

function visitModuleSyntax(walk: Walk, node: ast.Statement, site: Site): void {
  switch (node.type) {
    case 'ExportNamedDeclaration':
      if (node.declaration) walk.statement(node.declaration, site);
      else if (node.source) walk.mayThrow(MAY_THROW.compiledDeclaration);
      return;
    case 'ExportDefaultDeclaration':
      return visitDefaultExport(walk, node, site);
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
    case 'TSImportEqualsDeclaration':
      return walk.mayThrow(MAY_THROW.compiledDeclaration);
    case 'TSExportAssignment':
      walk.noteTerminator(node);
      // Compilers move it to the end of the file.
      return walk.detached(node.expression);
    case 'TSEnumDeclaration':
      return visitEnum(walk, node);
    case 'TSModuleDeclaration':
      return visitNamespace(walk, node);
  }
}

function visitCounted(walk: Walk, node: ast.Statement, site: Site): void {
  switch (node.type) {
    case 'ExpressionStatement':
      walk.noteTerminator(node);
      return walk.expression(node.expression);
    case 'IfStatement':
      return visitIf(walk, node);
    case 'ReturnStatement':
      return visitReturn(walk, node);
    case 'ThrowStatement':
      walk.noteTerminator(node);
      walk.expression(node.argument);
      return walk.control.throw();
    case 'BreakStatement':
      return walk.control.break(node.label?.name);
    case 'ContinueStatement':
      return walk.control.continue(node.label?.name);
    case 'ForStatement':
      return visitFor(walk, node);
    case 'ForInStatement':
    case 'ForOfStatement':
      return visitForEach(walk, node);
    case 'WhileStatement':
      return visitWhile(walk, node);
    case 'DoWhileStatement':
      return visitDoWhile(walk, node);
    case 'SwitchStatement':
      return visitSwitch(walk, node);
    case 'TryStatement':
      return visitTry(walk, node);
    case 'LabeledStatement':
      return visitLabelled(walk, node, site);
    case 'WithStatement':
      return visitWith(walk, node);
  }
}

function visitReturn(walk: Walk, node: ast.ReturnStatement): void {
  if (node.argument) {
    walk.noteTerminator(node);
    walk.expression(node.argument);
    if (walk.unit.isAsync && walk.unit.isGenerator) walk.mayThrow(MAY_THROW.implicitAwait);
  }
  walk.control.return();
}

/** Nothing may come between a label and its loop, so the body shares the label's site. */
function visitLabelled(walk: Walk, node: ast.LabeledStatement, site: Site): void {
  const after = walk.flow.join();
  walk.control.pushTarget('break', after, node.label.name);
  walk.statement(node.body, site);
  walk.control.pop();
  walk.flow.enter(after);
}

function visitWith(walk: Walk, node: ast.WithStatement): void {
  walk.expression(node.object);
  walk.mayThrow(MAY_THROW.withObject);
  walk.scopes.enter('with');
  walk.statement(node.body, bodySite(node.body));
  walk.scopes.leave();
}
