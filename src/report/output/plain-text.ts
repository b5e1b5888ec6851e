/** Keeps names and source lines from acting on what shows them: a terminal, a parser, a CI service. */

/** Each control character becomes its picture, such as ␊, so that different names stay different. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, (character) =>
    character < ' ' ? String.fromCharCode(0x2400 + character.charCodeAt(0)) : '\uFFFD',
  );
}

/** GitHub Actions obeys a line of the log that starts with `::`, or holds `##[`. */
export function inertInLog(line: string): string {
  if (!process.env.GITHUB_ACTIONS) return line;
  return line.replace(/^(\s*):(?=:)/, '$1:\u200B').replaceAll('##[', '##\u200B[');
}

/** Markdown's inline code, within which nothing is markup. */
export function markdownCode(text: string): string {
  const fence = markdownFence(text, 1);
  return `${fence} ${printable(text)} ${fence}`;
}

/** More backticks than any run of them in the text. */
export function markdownFence(text: string, least = 3): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}
