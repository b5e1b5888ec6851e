/**
 * Node finds the names that `import` may take from a CommonJS file by matching its text. A probe in the
 * getters that TypeScript and Babel write for re-exports would hide those names, so they are listed again.
 */
import type * as ast from 'oxc-parser';
import type { Edits } from './edits.js';

function isMember(node: ast.Node | undefined, object: string, property: string): boolean {
  if (node?.type !== 'MemberExpression' || node.object.type !== 'Identifier') return false;
  return (
    node.object.name === object && node.property.type === 'Identifier' && node.property.name === property
  );
}

function isName(node: ast.Node | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}

/** Whether it ends with `get() { return a.b }` or the like, which Node takes to have no effects. */
function hasPlainGetter(descriptor: ast.Argument | undefined): boolean {
  const getter = descriptor?.type === 'ObjectExpression' ? descriptor.properties.at(-1) : undefined;
  if (getter?.type !== 'Property' || !isName(getter.key, 'get') || getter.value.type !== 'FunctionExpression')
    return false;
  const [statement] = getter.value.body!.body;
  const value = statement?.type === 'ReturnStatement' ? statement.argument : null;
  return (value?.type === 'MemberExpression' ? value.object : value)?.type === 'Identifier';
}

/** Matches `Object.defineProperty(exports, "name", { …, get() { return a.b } })`. */
function getterExport({
  callee,
  arguments: [target, name, descriptor],
}: ast.CallExpression): string | undefined {
  if (!isMember(callee, 'Object', 'defineProperty') || name?.type !== 'Literal') return undefined;
  const isExports = isName(target, 'exports') || isMember(target, 'module', 'exports');
  return isExports && hasPlainGetter(descriptor) ? JSON.stringify(name.value) : undefined;
}

/** Matches the `_all` of Babel's `Object.keys(_all).forEach(…)`, which stands for `export *`. */
function enumeratedName({ callee }: ast.CallExpression): string | undefined {
  const keys =
    callee.type === 'MemberExpression' && isName(callee.property, 'forEach') ? callee.object : undefined;
  const module =
    keys?.type === 'CallExpression' && isMember(keys.callee, 'Object', 'keys')
      ? keys.arguments[0]
      : undefined;
  return module?.type === 'Identifier' ? module.name : undefined;
}

function requiredModules(body: ast.Program['body']): Map<string, string> {
  const modules = new Map<string, string>();
  for (const { id, init } of body.flatMap((node) =>
    node.type === 'VariableDeclaration' ? node.declarations : [],
  )) {
    const specifier =
      init?.type === 'CallExpression' && isName(init.callee, 'require') ? init.arguments[0] : undefined;
    if (id.type === 'Identifier' && specifier?.type === 'Literal') modules.set(id.name, specifier.raw!);
  }
  return modules;
}

/** Returns statements for the end of the file, which never run. */
export function keepExportsVisible(edits: Edits, { body }: ast.Program, source: string): string {
  let listed = '';
  let modules: Map<string, string> | undefined;
  for (const node of body) {
    if (node.type !== 'ExpressionStatement' || node.expression.type !== 'CallExpression') continue;
    const name = getterExport(node.expression);
    if (name) {
      // Node would otherwise see a getter with effects, and withhold that name wherever it is listed.
      const { start, end } = node.expression.arguments[1];
      edits.wrap(start, end, '(', ')');
      listed += `0&&(exports[${name}]=0);`;
    }
    const enumerated = enumeratedName(node.expression);
    if (!enumerated || !/defineProperty\(exports|exports\[/.test(source.slice(node.start, node.end)))
      continue;
    const specifier = (modules ??= requiredModules(body)).get(enumerated);
    if (specifier) listed += `0&&__exportStar(require(${specifier}));`;
  }
  return listed;
}
