/** Where a block's probe would go in the text, if the plan gives it one. */
import type * as ast from 'oxc-parser';

export const enum SiteKind {
  /** Between two statements. It is the end of the earlier one, so that columns stay as they are. */
  Gap,
  /** Before a statement that is the whole body of another, and so needs braces. */
  Body,
  /** After such a statement. */
  BodyEnd,
  /** In a `case` with no statements. The span is the case's, which ends at its colon. */
  EmptyCase,
  Expression,
  /** Before the expression that is an arrow function's body, in TypeScript. The node is the function. */
  ArrowBody,
  /** Before an anonymous function or class that takes its name from where it is stored. */
  NamedValue,
  /** Before a declarator, in TypeScript. */
  Declarator,
  /** Before a class field, as a private field. */
  Field,
  StaticField,
  /** Before a static field, as a static block. */
  StaticBlock,
  /** An `else` that the source leaves out; the span is the other arm's. */
  MissingElse,
}

export interface Site {
  kind: SiteKind;
  start: number;
  end: number;
  /** What the site is around. A gap has none. */
  node: ast.Node | undefined;
  /** For `NamedValue`: the name. */
  name: string;
}

export function gapAt(offset: number): Site {
  return { kind: SiteKind.Gap, start: offset, end: offset, node: undefined, name: '' };
}

export function siteAround(kind: SiteKind, node: ast.Node, name = ''): Site {
  return { kind, start: node.start, end: node.end, node, name };
}

export function expressionSite(node: ast.Expression): Site {
  return siteAround(SiteKind.Expression, node);
}

/** The site of a probe that fires when a loop's body or an arm of an `if` starts. */
export function bodySite(body: ast.Statement): Site {
  if (body.type === 'BlockStatement') return gapAt(body.start + 1);
  // Braces would double the depth of a long `else if` chain, which engines limit.
  if (body.type === 'IfStatement') return expressionSite(body.test);
  return siteAround(SiteKind.Body, body);
}
