/** Probes for TypeScript, which leave every type, narrowing and declaration as it was. */
import type * as ast from 'oxc-parser';
import { type Site, SiteKind } from '../sites.js';
import { skipTrivia } from '../trivia.js';
import { AFTER_PROBES, BEFORE_PROBES } from './edits.js';
import { findEvidentTypes } from './evident-types.js';
import { ProbeWriter, propertyKey, quote } from './probes.js';
import { isConstAssertion } from './type-text.js';

export class TypedProbeWriter extends ProbeWriter {
  private readonly arrowsWithBlocks = new Set<ast.Node>();
  private readonly evidentTypes = findEvidentTypes(this.analysis.program, this.analysis.walk.source);

  override write(site: Site, probe: number): void {
    const store = this.flags.store(probe);
    if (site.kind === SiteKind.Declarator) {
      this.edits.insert(site.start, `{}=${store},`);
    } else if (site.kind === SiteKind.StaticBlock) {
      this.edits.insert(site.start, `;static{${store}}`);
    } else if (site.kind === SiteKind.ArrowBody) {
      this.writeArrowBody(site.node as ast.ArrowFunctionExpression, store);
    } else {
      super.write(site, probe);
    }
  }

  /** TypeScript infers more from a returned value than through a comma, so the body becomes a block. */
  private writeArrowBody(arrow: ast.ArrowFunctionExpression, store: string): void {
    const start = afterArrow(this.analysis.walk.source, arrow);
    this.edits.insert(start, `${store};`);
    if (this.arrowsWithBlocks.has(arrow)) return;
    this.arrowsWithBlocks.add(arrow);
    this.edits.insert(start, '{', BEFORE_PROBES);
    this.edits.insert(start, 'return(', AFTER_PROBES);
    this.edits.close(start - 1, arrow.end, ')}');
  }

  /** With one pair of parentheses, TypeScript would read `a ? (p=0,b) : c => d` as a function with a return type. */
  protected override writeExpression({ node }: Site, probe: number): void {
    const first = firstOperand(node as ast.Expression);
    this.wrapExpression(
      first.start,
      first.end,
      `((${this.flags.store(probe)},`,
      `))${this.assertionFor(first)}`,
    );
  }

  /** Unlike a property access, a generic call hands the expected type on to the function's parameters. */
  protected override writeNamedValue({ start, end, name, node }: Site, store: string): void {
    const [key, assertion] = [propertyKey(name), this.assertionFor(node!)];
    if (!this.analysis.mayAddTypes || isEmptyFunction(node!))
      return this.wrapExpression(start, end, `(${store},{${key}:`, `})[${quote(name)}]${assertion}`);
    const pick = `${this.flags.prefix}$p`;
    this.helpers = `function ${pick}<T>(k:string,o:{[k:string]:T}):T{return o[k]!}`;
    this.wrapExpression(start, end, `${pick}((${store},${quote(name)}),{${key}:`, `})${assertion}`);
  }

  private assertionFor(value: ast.Node): string {
    const type = this.evidentTypes.get(value);
    return type && this.analysis.mayAddTypes ? ` as ${type}` : '';
  }
}

function isEmptyFunction(node: ast.Node): boolean {
  if (node.type !== 'ArrowFunctionExpression' || node.body.type !== 'BlockStatement') return false;
  return node.params.length === 0 && node.body.body.length === 0;
}

/** What is evaluated first. TypeScript narrows by `(p, a) && b`, but not by `(p, a && b)`. */
function firstOperand(node: ast.Expression): ast.Expression {
  for (;;) {
    if (node.type === 'LogicalExpression') node = node.left;
    else if (node.type === 'UnaryExpression' && node.operator === '!') node = node.argument;
    else if (isAssertion(node)) node = node.expression;
    else return node;
  }
}

/** `as const` must stay next to its literal. */
function isAssertion(node: ast.Expression): node is ast.TSAsExpression | ast.TSTypeAssertion {
  return (node.type === 'TSAsExpression' || node.type === 'TSTypeAssertion') && !isConstAssertion(node);
}

function afterArrow(source: string, node: ast.ArrowFunctionExpression): number {
  let offset = (node.returnType ?? node.params.at(-1) ?? node.typeParameters)?.end ?? node.start;
  while (!source.startsWith('=>', (offset = skipTrivia(source, offset)))) offset++;
  return offset + 2;
}
