/** The lines that comments leave out: the markers of lcov and gcovr, and the hints that JavaScript takes. */
import type { Warn } from '../errors.js';
import type { Outline } from './outline.js';

const MAY_EXCLUDE = /_EXCL_|ignore|node:coverage/;
const MARKER = /\b(?:LCOV|GCOVR?)_EXCL_(BR_)?(LINE|START|STOP|FUNCTION)\b/g;
const HINT =
  /\/[/*]\s*(istanbul|[cv]8|node:coverage)\s+(?:ignore\s+(file|next|start|stop)|(disable|enable))\b\s*(\d*)/;

const WHOLE = 1;
const BRANCHES = 2;

export class Exclusions {
  /** The lines that say `GCOVR_EXCL_FUNCTION`. */
  private readonly functionMarks = new Set<number>();
  /** Per line: `WHOLE`, `BRANCHES`, both or neither. */
  private readonly flags: Uint8Array;
  /** The line on which each kind of open region starts. */
  private readonly openSince = new Map<string, number>();

  constructor(
    private readonly path: string,
    private readonly lines: string[],
    private readonly outline: () => Outline,
    private readonly warn: Warn,
  ) {
    this.flags = new Uint8Array(lines.length + 1);
    lines.forEach((text, at) => {
      if (!MAY_EXCLUDE.test(text)) return;
      for (const [marker, branches, verb] of text.matchAll(MARKER))
        this.readMarker(at + 1, marker, verb, branches ? BRANCHES : WHOLE);
      const hint = HINT.exec(text);
      if (hint) this.readHint(at + 1, hint);
    });
    for (const [kind, line] of this.openSince) {
      this.exclude(line, lines.length, kind === String(BRANCHES) ? BRANCHES : WHOLE);
      if (kind !== 'hint') this.unbalanced(line, 'is never stopped, so the rest of the file is left out');
    }
  }

  excludes(line: number): boolean {
    return (this.flags[line] & WHOLE) !== 0;
  }

  excludesBranches(line: number): boolean {
    return this.flags[line] > 0;
  }

  /** To be told of every function before any question is asked. */
  noteFunction(line: number, name: string): void {
    if (this.functionMarks.has(line)) this.exclude(line, this.outline().lastLineOf(line, name) ?? line);
  }

  /** As in both tools, the line of a `STOP` is no part of its region. */
  private readMarker(line: number, marker: string, verb: string, flag: number): void {
    if (verb === 'LINE') this.exclude(line, line, flag);
    else if (verb === 'FUNCTION') this.functionMarks.add(line);
    else if (verb === 'START') this.start(String(flag), line);
    else if (!this.stop(String(flag), line - 1, flag)) this.unbalanced(line, `was never started (${marker})`);
  }

  private readHint(line: number, { 1: tool, 2: verb, 3: toggle, 4: count, index }: RegExpExecArray): void {
    if (verb === 'file') this.exclude(1, this.lines.length);
    else if (verb === 'start' || toggle === 'disable') this.start('hint', line);
    else if (verb !== 'next') this.stop('hint', line, WHOLE);
    else if (count !== '') this.exclude(line, line + Number(count));
    else {
      const next = /\w/.test(this.lines[line - 1].slice(0, index)) ? line : line + 1;
      this.exclude(line, (tool === 'istanbul' && this.outline().lastLineOf(next)) || next);
    }
  }

  private start(kind: string, line: number): void {
    if (!this.openSince.has(kind)) this.openSince.set(kind, line);
  }

  private stop(kind: string, lastLine: number, flag: number): boolean {
    const first = this.openSince.get(kind);
    if (first !== undefined) this.exclude(first, lastLine, flag);
    return this.openSince.delete(kind);
  }

  private exclude(first: number, last: number, flag = WHOLE): void {
    for (let line = first; line <= Math.min(last, this.lines.length); line++) this.flags[line] |= flag;
  }

  private unbalanced(line: number, cause: string): void {
    const message = `${this.path}:${line}: the excluded region here ${cause}. Pair each START with a STOP.`;
    this.warn({ code: 'unbalanced-marker', message });
  }
}
