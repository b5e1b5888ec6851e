/** Writes the type of a value from its text alone. Where that cannot be done exactly, the result is undefined. */
import type * as ast from 'oxc-parser';

type Text = string | undefined;

export function isConstAssertion({
  typeAnnotation: type,
}: ast.TSAsExpression | ast.TSTypeAssertion): boolean {
  return (
    type.type === 'TSTypeReference' && type.typeName.type === 'Identifier' && type.typeName.name === 'const'
  );
}

/** `isExact` keeps a literal's own type, and `isConst` does so for all that is inside the value. */
export function typeOfValue(node: ast.Node | null, source: string, isExact: boolean, isConst = false): Text {
  switch (node?.type) {
    case 'Literal':
      if ('regex' in node || node.raw === 'null') return isConst && node.raw === 'null' ? 'null' : undefined;
      return isExact ? textOf(node, source) : 'bigint' in node ? 'bigint' : typeof node.value;
    case 'UnaryExpression':
      if (node.operator !== '-' || node.argument.type !== 'Literal' || !/^\d/.test(node.argument.raw!))
        return undefined;
      return isExact ? `-${node.argument.raw}` : typeOfValue(node.argument, source, false);
    case 'TemplateLiteral':
      if (!isExact) return 'string';
      return node.expressions.length === 0 ? textOf(node, source) : undefined;
    case 'TSAsExpression':
    case 'TSTypeAssertion':
      return isConstAssertion(node)
        ? typeOfValue(node.expression, source, true, true)
        : textOf(node.typeAnnotation, source);
    case 'ArrayExpression':
      return isConst
        ? enclose(
            'readonly[',
            node.elements.map((element) => typeOfValue(element, source, true, true)),
            ']',
          )
        : undefined;
    case 'ObjectExpression':
      return enclose(
        '{',
        node.properties.map((property) => typeOfProperty(property, source, isConst)),
        '}',
      );
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return typeOfFunction(node, source);
    default:
      return undefined;
  }
}

/** Text over several lines would move the lines after it. */
function textOf({ start, end }: ast.Span, source: string): Text {
  const text = source.slice(start, end);
  return /[\n\r\u2028\u2029]/.test(text) ? undefined : text;
}

function concat(...parts: Text[]): Text {
  return parts.includes(undefined) ? undefined : parts.join('');
}

function enclose(open: string, parts: Text[], close: string): Text {
  return parts.includes(undefined) ? undefined : open + parts.join() + close;
}

function typeOfProperty(node: ast.ObjectPropertyKind, source: string, isConst: boolean): Text {
  if (node.type !== 'Property' || node.computed || node.method || node.kind !== 'init') return undefined;
  const type = typeOfValue(node.value, source, isConst, isConst);
  return concat(isConst ? 'readonly ' : '', textOf(node.key, source), ':', type);
}

function typeOfFunction(node: ast.Function | ast.ArrowFunctionExpression, source: string): Text {
  const { typeParameters, params } = node;
  const lastRequired = params.findLastIndex(
    ({ type }) => type !== 'AssignmentPattern' && type !== 'RestElement',
  );
  const parameters = params.map((param, index) =>
    typeOfParameter(param, index, index > lastRequired, source),
  );
  const generics = typeParameters ? textOf(typeParameters, source) : '';
  return concat('(', generics, enclose('(', parameters, ')=>'), typeOfResult(node, source), ')');
}

function typeOfResult(node: ast.Function | ast.ArrowFunctionExpression, source: string): Text {
  if (node.returnType) return textOf(node.returnType.typeAnnotation, source);
  return node.async || node.generator ? undefined : typeOfValue(node.body, source, false);
}

function typeOfParameter(param: ast.ParamPattern, index: number, isOptional: boolean, source: string): Text {
  if (param.type === 'TSParameterProperty' || (param.type === 'AssignmentPattern' && !isOptional))
    return undefined;
  const target = param.type === 'AssignmentPattern' ? param.left : param;
  const { typeAnnotation } = target as { typeAnnotation?: ast.TSTypeAnnotation | null };
  const fromDefault = param.type === 'AssignmentPattern' && target.type === 'Identifier' ? param.right : null;
  const type = typeAnnotation
    ? textOf(typeAnnotation.typeAnnotation, source)
    : typeOfValue(fromDefault, source, false);
  const named = target.type === 'RestElement' ? target.argument : target;
  const name = named.type === 'Identifier' ? named.name : `__${index}`;
  if (param.type === 'RestElement') return concat(`...${name}:`, type);
  return concat(name, param.type === 'AssignmentPattern' || param.optional ? '?:' : ':', type);
}
