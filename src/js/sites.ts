/** Where a block's probe would go in the text, if the plan gives it one. */
import type { Expression, IfStatement, Span } from 'oxc-parser';

export const enum SiteKind {
  /** Between two statements. It is the end of the earlier one, so that columns stay as they are. */
  Gap,
  /** Before a statement that is the whole body of another, and so needs braces. */
  Body,
  Expression,
  /** A truthy literal, which the probe can store in place of its own 1. */
  Truthy,
  /** Before an anonymous function or class that takes its name from where it is stored. */
  NamedValue,
  /** Before a class field whose value takes its name from a computed key. */
  Field,
  StaticField,
  /** An `else` that the source leaves out; the span is the other arm's. */
  MissingElse,
}

export interface Site {
  kind: SiteKind;
  start: number;
  end: number;
  /** For `NamedValue`: the name. */
  name: string;
}

export function gapAt(offset: number): Site {
  return { kind: SiteKind.Gap, start: offset, end: offset, name: '' };
}

export function siteAround(kind: SiteKind, { start, end }: Span, name = ''): Site {
  return { kind, start, end, name };
}

export function expressionSite(node: Expression): Site {
  const isTruthy =
    node.type === 'Literal' && typeof node.value !== 'object' && !('bigint' in node) && node.value;
  return siteAround(isTruthy ? SiteKind.Truthy : SiteKind.Expression, node);
}

/** The site of a probe that fires when a loop's body or an arm of an `if` starts. */
export function bodySite(body: IfStatement['consequent']): Site {
  if (body.type === 'BlockStatement') return gapAt(body.start + 1);
  // Braces would double the depth of a long `else if` chain, which engines limit.
  if (body.type === 'IfStatement') return siteAround(SiteKind.Expression, body.test);
  return siteAround(SiteKind.Body, body);
}
