/**
 * Under `isolatedDeclarations`, a field or a default needs no annotation if its type is evident from its
 * text, as in `count = 0`. A probe hides that, so such a value gets the same type as an assertion.
 */
import type * as ast from 'oxc-parser';
import { typeOfValue } from './type-text.js';

/** Looks only where a declaration file would, and where nothing around a value gives it another type. */
export function findEvidentTypes(program: ast.Program, source: string): Map<ast.Node, string | undefined> {
  const types = new Map<ast.Node, string | undefined>();
  const visitAll = (nodes: ast.Node[]): void => nodes.forEach(visit);

  function visit(node: ast.Node | null | undefined): void {
    switch (node?.type) {
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        return visit(node.declaration);
      case 'TSModuleDeclaration':
      case 'ClassDeclaration':
        return visitAll(node.body?.body ?? []);
      case 'VariableDeclaration':
        return node.declarations.forEach(({ id, init }) => id.typeAnnotation || visit(init));
      case 'ObjectExpression':
        return visitAll(node.properties);
      case 'Property':
      case 'MethodDefinition':
        return visit(node.value);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return visitAll(node.params);
      case 'TSParameterProperty':
        return visit(node.parameter);
      case 'AssignmentPattern':
        if (node.left.type === 'Identifier' && !node.left.typeAnnotation)
          types.set(node.right, typeOfValue(node.right, source, false));
        return;
      case 'PropertyDefinition':
        if (!node.value || node.typeAnnotation || isHidden(node)) return;
        if (node.readonly && isCopied(node, source)) return;
        types.set(node.value, typeOfValue(node.value, source, Boolean(node.readonly)));
        return visit(node.value);
    }
  }

  visitAll(program.body);
  return types;
}

function isHidden({ accessibility, key }: ast.PropertyDefinition): boolean {
  return accessibility === 'private' || key.type === 'PrivateIdentifier';
}

/** After `readonly max = 1`, `let left = this.max` is a number. An assertion would leave it a `1`. */
function isCopied({ key, value }: ast.PropertyDefinition, source: string): boolean {
  if (key.type !== 'Identifier' || value!.type !== 'Literal') return false;
  return new RegExp(`[^=!]= *[\\w$]+\\.${key.name.replaceAll('$', '\\$')}\\b`).test(source);
}
