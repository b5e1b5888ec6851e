/** Keeps a name from a binary from starting a line of its own in a report. */
export function printable(name: string): string {
  return name.replace(/[\p{Cc}\u2028\u2029]/gu, '\uFFFD');
}

/** The instances of a template or a generic are one function, as they are one text. */
export function withoutTypeArguments(fullName: string): string {
  let name = fullName;
  // From the right, since only that tells the two signs of `operator<<int>` apart.
  for (let end = name.lastIndexOf('>'); end > 0; end = name.lastIndexOf('>', end - 1)) {
    const start = isArrow(name, end) ? -1 : matchingOpener(name, end);
    const before = name.slice(0, Math.max(0, start)).trimEnd().replace(/::$/, '');
    if (before === '' || /(^|\W)operator$/.test(before)) continue;
    name = before + name.slice(end + 1);
    end = before.length;
  }
  return printable(name);
}

function matchingOpener(name: string, end: number): number {
  for (let at = end, depth = 0; at >= 0; at--) {
    if (name[at] === '>' && !isArrow(name, at)) depth++;
    else if (name[at] === '<' && --depth === 0) return at;
  }
  return -1;
}

function isArrow(name: string, at: number): boolean {
  return name[at - 1] === '-';
}
