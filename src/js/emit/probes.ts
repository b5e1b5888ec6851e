/** The text of a probe at each kind of site. */
import type { Analysis } from '../analyze.js';
import { SiteKind } from '../sites.js';
import type { Site } from '../sites.js';
import type { Edits } from './edits.js';
import type { Flags } from './flags.js';
import { excuseLine } from './type-errors.js';

const ANNOTATION = /\/\* ?[#@]__(?:PURE|NO_SIDE_EFFECTS)__ ?\*\/ ?$/;

export class ProbeWriter {
  /** Declarations that the probes written so far need. */
  helpers = '';
  private readonly isTypeChecked: boolean;

  constructor(
    protected readonly edits: Edits,
    protected readonly analysis: Analysis,
    protected readonly flags: Flags,
  ) {
    const { options, source } = analysis.walk;
    this.isTypeChecked = options.isTypeScript || source.includes('@ts-check');
  }

  write(site: Site, probe: number): void {
    const { edits } = this;
    const { kind, start, end } = site;
    const store = this.flags.store(probe);
    switch (kind) {
      case SiteKind.Gap:
        return edits.insertStatement(start, `${store};`);
      case SiteKind.Body:
        return edits.wrap(this.withAnnotation(start), end, `{${store};`, '}');
      case SiteKind.BodyEnd:
        return edits.wrap(this.withAnnotation(start), end, '{', `;${store}}`);
      case SiteKind.EmptyCase:
        // `noFallthroughCasesInSwitch` allows only empty cases to fall through.
        if (this.isTypeChecked) excuseLine(edits, this.analysis, start);
        return edits.insert(end, `${store};`);
      case SiteKind.Expression:
        return this.writeExpression(site, probe);
      case SiteKind.NamedValue:
        return this.writeNamedValue(site, store);
      case SiteKind.Field:
      case SiteKind.StaticField:
        // `noUnusedLocals` refuses a private field that nothing reads.
        if (this.isTypeChecked) excuseLine(edits, this.analysis, start);
        return edits.insert(
          start,
          `;${kind === SiteKind.StaticField ? 'static ' : ''}#${this.flags.prefix}${probe}=${store};`,
        );
      case SiteKind.MissingElse:
        // Without braces, the new `else` could attach to an inner `if`.
        if (site.node!.type !== 'BlockStatement') edits.wrap(this.withAnnotation(start), end, '{', '}');
        return edits.close(this.withAnnotation(start) - 0.5, end, `else{${store}}`);
    }
  }

  /** A number, a boolean or null can stand for the probe's own value. A string would cost a write barrier. */
  protected writeExpression({ start, end, node }: Site, probe: number): void {
    const { flags } = this;
    const isStorable =
      node?.type === 'Literal' && !flags.isCompact && /^(?:\d+|true|false|null)$/.test(node.raw!);
    this.wrapExpression(start, end, isStorable ? `(${flags.names[probe]}=` : `(${flags.store(probe)},`, ')');
  }

  /** A property gives its value the name that the variable or field would have. */
  protected writeNamedValue({ start, end, name }: Site, store: string): void {
    this.wrapExpression(start, end, `(${store},{${propertyKey(name)}:`, `})[${quote(name)}]`);
  }

  /** A bundler's `__PURE__` comment must stay next to its call. */
  private withAnnotation(start: number): number {
    const { source } = this.analysis.walk;
    if (source[start - 1] !== '/' && source[start - 2] !== '/') return start;
    const annotation = ANNOTATION.exec(source.slice(Math.max(0, start - 32), start));
    return start - (annotation?.[0].length ?? 0);
  }

  /** The next line could continue a closing parenthesis where it could not continue `() => {}` or `a++`. */
  protected wrapExpression(start: number, end: number, open: string, close: string): void {
    this.edits.wrap(this.withAnnotation(start), end, open, close);
    const { unterminated } = this.analysis.walk;
    const statementStart = unterminated.get(end);
    if (statementStart === undefined) return;
    unterminated.delete(end);
    this.edits.close(statementStart + 0.25, end, ';');
  }
}

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function quote(name: string): string {
  return JSON.stringify(name).replace(/[\u2028\u2029<]/g, escapeCharacter);
}

export function propertyKey(name: string): string {
  return name === '__proto__' ? `[${quote(name)}]` : quote(name);
}
