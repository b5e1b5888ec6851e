const TRIVIA = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;

/** The offset of the first token at or after `offset`. */
export function skipTrivia(source: string, offset: number): number {
  TRIVIA.lastIndex = offset;
  TRIVIA.test(source);
  return TRIVIA.lastIndex;
}

/** The offset just past `token`, which only trivia and closing parentheses may precede. */
export function skipPast(source: string, offset: number, token: string): number {
  while (source[offset] !== token) offset = source[offset] === ')' ? offset + 1 : skipTrivia(source, offset);
  return offset + 1;
}
