/** The text of a probe at each kind of site. */
import { SiteKind } from '../sites.js';
import type { Site } from '../sites.js';
import type { Edits } from './edits.js';

const ANNOTATION = /\/\* ?[#@]__(?:PURE|NO_SIDE_EFFECTS)__ ?\*\/ ?$/;

export class ProbeWriter {
  private readonly edits: Edits;
  private readonly source: string;
  private readonly unterminated: Map<number, number>;
  /** TypeScript would read `a ? (p=1,b) : c => d` as an arrow function with a return type. */
  private readonly open: string;
  private readonly close: string;

  constructor(edits: Edits, source: string, unterminated: Map<number, number>, isTypeScript: boolean) {
    this.edits = edits;
    this.source = source;
    this.unterminated = unterminated;
    this.open = isTypeScript ? '((' : '(';
    this.close = isTypeScript ? '))' : ')';
  }

  write({ kind, start, end, name }: Site, flag: string): void {
    const { edits } = this;
    const store = `${flag}=1`;
    switch (kind) {
      case SiteKind.Gap:
        return edits.insertStatement(start, `${store};`);
      case SiteKind.Body:
        return edits.wrap(this.withAnnotation(start), end, `{${store};`, '}');
      case SiteKind.Expression:
        return this.wrapExpression(start, end, `${this.open}${store},`, this.close);
      case SiteKind.Truthy:
        return this.wrapExpression(start, end, `${this.open}${flag}=`, this.close);
      case SiteKind.NamedValue:
        return this.wrapNamedValue(start, end, store, name);
      case SiteKind.Field:
      case SiteKind.StaticField:
        return edits.insert(start, `;${kind === SiteKind.StaticField ? 'static ' : ''}#${flag}=${store};`);
      case SiteKind.MissingElse:
        // Without braces, the new `else` could attach to an inner `if`.
        if (this.source[start] !== '{') edits.wrap(this.withAnnotation(start), end, '{', '}');
        return edits.close(this.withAnnotation(start) - 0.5, end, `else{${store}}`);
    }
  }

  /** A bundler's `__PURE__` comment must stay next to its call. */
  private withAnnotation(start: number): number {
    const { source } = this;
    if (source[start - 1] !== '/' && source[start - 2] !== '/') return start;
    const annotation = ANNOTATION.exec(source.slice(Math.max(0, start - 32), start));
    return start - (annotation?.[0].length ?? 0);
  }

  /** A property gives its value the name that the variable or field would have. */
  private wrapNamedValue(start: number, end: number, store: string, name: string): void {
    const quoted = JSON.stringify(name).replace(/[\u2028\u2029<]/g, escapeCharacter);
    const key = name === '__proto__' ? `[${quoted}]` : quoted;
    this.wrapExpression(start, end, `(${store},{${key}:`, `})[${quoted}]`);
  }

  /** The next line could continue a closing parenthesis where it could not continue `() => {}` or `a++`. */
  private wrapExpression(start: number, end: number, open: string, close: string): void {
    this.edits.wrap(this.withAnnotation(start), end, open, close);
    const statementStart = this.unterminated.get(end);
    if (statementStart === undefined) return;
    this.unterminated.delete(end);
    this.edits.close(statementStart + 0.25, end, ';');
  }
}

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
