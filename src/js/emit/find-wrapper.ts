/** Finds the function that a bundle wraps around all its code. */
import type * as ast from 'oxc-parser';
import { childrenOf } from '../tree.js';

type Wrapper = ast.Function | ast.ArrowFunctionExpression;

/** What is inside these may run many times, and each run of a wrapper registers its variables anew. */
const REPEATS = /^(For|While|DoWhile|Class)/;

/** The body of a function that is called on the spot, or that is the factory of a UMD module. */
export function findWrapper(program: ast.Program, source: string): ast.FunctionBody | undefined {
  const path: ast.Node[] = [];
  for (let node = mainPart(program); node && !REPEATS.test(node.type); node = mainPart(node)) {
    if (!isFunction(node)) {
      path.push(node);
      continue;
    }
    // A probe in a default value could not see the body's variables.
    const isPlain = node.params.every(({ type }) => type === 'Identifier');
    return isPlain && node.body?.type === 'BlockStatement' && runsOnce(node, path, source)
      ? node.body
      : undefined;
  }
  return undefined;
}

/** The child that holds more than half of the node's text. */
function mainPart(node: ast.Node): ast.Node | undefined {
  return childrenOf(node).find((child) => 2 * (child.end - child.start) > node.end - node.start);
}

function isFunction(node: ast.Node): node is Wrapper {
  return node.type === 'ArrowFunctionExpression' || node.type.startsWith('Function');
}

function runsOnce(wrapper: Wrapper, path: ast.Node[], source: string): boolean {
  // It could call itself, as an animation loop does.
  if (wrapper.id || source.slice(wrapper.start, wrapper.end).includes('arguments.callee')) return false;
  const [parent, grandparent] = [path.at(-1), path.at(-2)];
  if (parent?.type === 'MemberExpression') {
    const isCall = !parent.computed && parent.property.name === 'call';
    return isCall && grandparent?.type === 'CallExpression' && grandparent.callee === parent;
  }
  if (parent?.type !== 'CallExpression') return false;
  const { callee } = parent;
  return (
    callee === wrapper ||
    (isFunction(callee) && /\bdefine\.amd\b/.test(source.slice(callee.start, callee.end)))
  );
}
