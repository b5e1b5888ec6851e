/** Looks around a syntax tree without knowing its kinds of node. It is slow, so the walk itself does not. */
import type { Node } from 'oxc-parser';

export function childrenOf(node: Node): Node[] {
  return (Object.values(node).flat() as (Node | null | undefined)[]).filter((child): child is Node =>
    Boolean(child?.type),
  );
}

/** The outermost node that starts at this token. Parentheses and an export's decorators may come first. */
export function nodeAt(root: Node, source: string, offset: number): Node | undefined {
  let next: Node | undefined;
  for (const child of childrenOf(root)) {
    if (child.end > offset && (!next || child.start < next.start)) next = child;
  }
  if (!next) return undefined;
  if (next.start < offset) return nodeAt(next, source, offset);
  return next.start === offset || source[offset] === '(' || source[offset] === '@' ? next : undefined;
}
