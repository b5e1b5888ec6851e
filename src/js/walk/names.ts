/** The names under which values are stored. */
import type * as ast from 'oxc-parser';

/** A computed key has a name only if it is a literal. */
export function memberName({
  key,
  computed,
}: {
  key: ast.PropertyKey;
  computed: boolean;
}): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

export function targetName(target: ast.Node): string | undefined {
  if (target.type === 'Identifier') return target.name;
  if (target.type !== 'MemberExpression') return undefined;
  return memberName({ key: target.property, computed: target.computed });
}
