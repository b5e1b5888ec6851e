/** Just enough of the binary format to build modules whose every offset is known. */

export function leb(value) {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb(value >>> 7)];
}

export function i32(value) {
  const signed = (rest) =>
    rest >= -0x40 && rest < 0x40 ? [rest & 0x7f] : [(rest & 0x7f) | 0x80, ...signed(rest >> 7)];
  return [0x41, ...signed(value)];
}

export const sized = (bytes) => [...leb(bytes.length), ...bytes];
export const name = (text) => sized(Buffer.from(text));
export const list = (entries) => [...leb(entries.length), ...entries.flat()];
export const section = (id, entries) => [id, ...sized(list(entries))];
export const custom = (title, content) => [0, ...sized([...name(title), ...content])];
export const PREAMBLE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** A module with one exported function `run`, of one parameter and no result. */
export function moduleOf(instructions) {
  const head = [section(1, [[0x60, 1, 0x7f, 0]]), section(3, [[0]]), section(7, [[...name('run'), 0, 0]])];
  return Buffer.from([...PREAMBLE, ...head.flat(), ...section(10, [sized([0, ...instructions, 0x0b])])]);
}

export function withSection(bytes, title, content) {
  return Buffer.concat([bytes, Buffer.from(custom(title, content))]);
}

/** The text of a source map, from `[offset, line]` pairs in rising order. */
export function sourceMap(source, text, positions) {
  const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
  const digits = (rest) => (rest < 32 ? DIGITS[rest] : DIGITS[(rest & 31) | 32] + digits(rest >> 5));
  const vlq = (value) => digits(value < 0 ? (-value << 1) | 1 : value << 1);
  const segments = positions.map(([offset, line], at) => {
    const [lastOffset, lastLine] = positions[at - 1] ?? [0, 1];
    return `${vlq(offset - lastOffset)}A${vlq(line - lastLine)}A`;
  });
  return JSON.stringify({
    version: 3,
    sources: [source],
    sourcesContent: [text],
    names: [],
    mappings: segments.join(),
  });
}

/** Returns a function that gives a whole number below its argument. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % bound;
  };
}
