/** Reads just enough of C, C++, Rust and their like to pair brackets. */

/** Comments, literals and directives. */
export const OPAQUE = new RegExp(
  [
    String.raw`//.*`,
    String.raw`/\*[^]*?(?:\*/|$(?![^]))`,
    String.raw`\b(?:u8|[uUL])?R"([^\s()\\]{0,16})\([^]*?\)\1"`,
    String.raw`\b[bc]?r(#*)"[^]*?"\2`,
    String.raw`"(?:[^"\\]|\\[^])*"`,
    // A Rust lifetime has no closing quote.
    String.raw`'(?:[^'\\\n]|\\.[^'\n]{0,8})'`,
    String.raw`^[ \t]*#[ \t]*[a-z](?:.*\\\n)*.*`,
  ].join('|'),
  'gm',
);

const CONDITIONAL = /[ \t]*#[ \t]*(if|el|endif)/y;
const SPACE = 0x20;
/** By character code. */
const OPENER_OF = new Uint8Array(128);
const IS_OPENER = new Uint8Array(128);
for (const [opener, closer] of ['()', '[]', '{}'].map((pair) => Buffer.from(pair)))
  [OPENER_OF[closer], IS_OPENER[opener]] = [opener, 1];

export class BareCode {
  /** The text, with spaces for comments, literals and directives. */
  readonly code: string;
  /** By the offset of a bracket: 1 more than that of its partner. */
  private readonly partners: Int32Array;
  private readonly open: number[] = [];
  /** For each `#if` that is open: how many brackets were open at its start. */
  private readonly conditionals: number[] = [];
  /** Code is skipped while so many of those are open. */
  private skipsFrom = Infinity;

  constructor(text: string) {
    const bytes = Buffer.from(text.replace(/[\x80-\uffff]/g, '_'), 'latin1');
    this.partners = new Int32Array(bytes.length);
    let done = 0;
    for (const { 0: opaque, index } of text.matchAll(OPAQUE)) {
      this.readCode(bytes, done, index);
      bytes.fill(SPACE, index, (done = index + opaque.length));
      CONDITIONAL.lastIndex = index;
      const directive = CONDITIONAL.exec(text);
      if (directive) this.readDirective(directive[1]);
    }
    this.readCode(bytes, done, bytes.length);
    this.code = bytes.toString('latin1');
  }

  partnerOf(bracket: number): number | undefined {
    return this.partners[bracket] > 0 ? this.partners[bracket] - 1 : undefined;
  }

  private readCode(bytes: Buffer, start: number, end: number): void {
    if (this.skipsFrom !== Infinity) return void bytes.fill(SPACE, start, end);
    const { open, partners } = this;
    for (let at = start; at < end; at++) {
      if (IS_OPENER[bytes[at]]) open.push(at);
      if (!OPENER_OF[bytes[at]]) continue;
      const opener = open.pop();
      // After a stray bracket, nothing that is open can be trusted.
      if (opener === undefined || bytes[opener] !== OPENER_OF[bytes[at]]) open.length = 0;
      else [partners[opener], partners[at]] = [at + 1, opener + 1];
    }
  }

  /** If an arm of an `#if` leaves a bracket open, the later arms are skipped, since they open the same one. */
  private readDirective(directive: string): void {
    const { conditionals, open } = this;
    if (directive === 'if') conditionals.push(open.length);
    else if (directive === 'endif') conditionals.pop();
    else if (conditionals.length > 0 && conditionals.at(-1) !== open.length)
      this.skipsFrom = Math.min(this.skipsFrom, conditionals.length);
    if (conditionals.length < this.skipsFrom) this.skipsFrom = Infinity;
  }
}
