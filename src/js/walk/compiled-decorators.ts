/** Compilers write branches for decorators, and map them to source that has none. */
import type * as ast from 'oxc-parser';

const METADATA_KEYS = new Set<unknown>(['design:type', 'design:paramtypes', 'design:returntype']);

/**
 * Matches `__metadata("design:type", typeof Store === "undefined" ? Object : Store)` and its kin from tsc,
 * SWC, Babel and oxc. The helper's name varies and may be minified, so the arguments tell.
 */
export function isDecoratorMetadata({ arguments: values }: ast.CallExpression): boolean {
  if (values.length !== 2 || values[0].type !== 'Literal' || !METADATA_KEYS.has(values[0].value))
    return false;
  return (values[1].type === 'ArrayExpression' ? values[1].elements : [values[1]]).some(fallsBackToObject);
}

function fallsBackToObject(node: ast.ArrayExpressionElement): boolean {
  if (node?.type !== 'ConditionalExpression') return false;
  return [node.consequent, node.alternate].some((arm) => arm.type === 'Identifier' && arm.name === 'Object');
}

/** Matches Babel's `decorate(_class = class {}) || _class`. */
export function isDecoratedClass({ left, right }: ast.LogicalExpression): boolean {
  if (right.type !== 'Identifier' || left.type !== 'CallExpression') return false;
  return left.arguments[0]?.type === 'AssignmentExpression' && /^_class\d*$/.test(right.name);
}
