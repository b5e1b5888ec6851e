/** Tells, without parsing, whether a text may nest deeply enough to overflow the native parser's stack. */

/** The parser's deepest frames fit this many times into the smallest stack that Node gives a thread. */
const SAFE_DEPTH = 1200;

const enum Char {
  Operator,
  Word,
  Space,
  Open,
  Close,
  Separator,
  Quote,
  Slash,
}

const CHARS = new Uint8Array(128);
for (const [pattern, kind] of [
  [/[\w$]/, Char.Word],
  [/\s/, Char.Space],
  [/[([{]/, Char.Open],
  [/[)\]}]/, Char.Close],
  [/[,;]/, Char.Separator],
  [/["']/, Char.Quote],
  [/\//, Char.Slash],
] as const) {
  for (let code = 0; code < 128; code++) if (pattern.test(String.fromCharCode(code))) CHARS[code] = kind;
}

const STRING_OR_COMMENT =
  /"[^"\\\n]*(?:\\.[^"\\\n]*){0,99}"|'[^'\\\n]*(?:\\.[^'\\\n]*){0,99}'|\/\/.*|\/\*[^]*?(?:\*\/|$)/y;
const ELSE = /\s*else\b/y;

/**
 * Estimates the depth from above: each token counts until a comma or semicolon ends
 * its expression, or its bracket closes.
 */
export function mayBeDeep(source: string): boolean {
  if (source.length < SAFE_DEPTH) return false;
  const outerDepths: number[] = [];
  let base = 0;
  let depth = 0;
  for (let at = 0; at < source.length; at++) {
    const code = source.charCodeAt(at);
    const kind: Char = code < 128 ? CHARS[code] : Char.Word;
    if (kind === Char.Word) continue;
    if (kind === Char.Space) {
      if (at > 0 && CHARS[source.charCodeAt(at - 1) & 127] === Char.Word) depth++;
    } else if (kind === Char.Open) {
      outerDepths.push(base, depth + 1);
      base = ++depth;
    } else if (kind === Char.Close) {
      depth = outerDepths.pop() ?? 0;
      base = outerDepths.pop() ?? 0;
      if (code === 125 && endsStatement(source, at + 1)) depth = base;
    } else if (kind === Char.Separator) {
      ELSE.lastIndex = at + 1;
      if (code === 44 || !ELSE.test(source)) depth = base;
    } else if (kind === Char.Operator) {
      depth++;
    } else {
      STRING_OR_COMMENT.lastIndex = at;
      if (STRING_OR_COMMENT.test(source)) at = STRING_OR_COMMENT.lastIndex - 1;
      else depth++;
    }
    if (depth > SAFE_DEPTH) return true;
  }
  return false;
}

const NEW_STATEMENT = /\s*(?!(?:else|catch|finally|in|instanceof|as|satisfies)\b)(?:[\w$]|\/[/*])/y;

function endsStatement(source: string, afterBrace: number): boolean {
  NEW_STATEMENT.lastIndex = afterBrace;
  return NEW_STATEMENT.test(source);
}
