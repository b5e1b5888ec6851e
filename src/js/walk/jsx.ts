import type { JSXAttributeValue, JSXChild, JSXElement, JSXFragment } from 'oxc-parser';
import { MAY_THROW } from '../may-throw.js';
import type { Walk } from './walk.js';

/** React's compilers move `key` after the children and Solid's make values lazy, so no order is assumed. */
export function visitJsx(walk: Walk, node: JSXElement | JSXFragment): void {
  for (const attribute of node.type === 'JSXElement' ? node.openingElement.attributes : []) {
    if (attribute.type === 'JSXSpreadAttribute') walk.detached(attribute.argument);
    else if (attribute.value) visitPart(walk, attribute.value);
  }
  for (const child of node.children) visitPart(walk, child);
  walk.mayThrow(MAY_THROW.jsxElement);
}

function visitPart(walk: Walk, node: JSXChild | JSXAttributeValue): void {
  if (node.type === 'JSXElement' || node.type === 'JSXFragment') {
    visitJsx(walk, node);
  } else if (node.type === 'JSXExpressionContainer' || node.type === 'JSXSpreadChild') {
    if (node.expression.type !== 'JSXEmptyExpression') walk.detached(node.expression);
  }
}
