import type { FunctionGraph } from '../data/function-graph.js';
import { MincovError } from '../errors.js';

export interface NamedGraph extends FunctionGraph {
  /** Per block: what the graph file calls it. */
  names?: string[];
}

/** `cause` is a sentence without its full stop. */
export function malformed(file: string, line: number | undefined, cause: string): MincovError {
  return new MincovError('malformed-file', `${file}${line ? `:${line}` : ''}: ${printable(cause)}.`);
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** Text from a user's file, with nothing that a terminal would obey or XML would refuse. */
export function printable(text: string): string {
  return text.replace(/[\t\n\r]/g, ' ').replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

export function shorten(text: string, length: number): string {
  const characters = Array.from(text.slice(0, 2 * length + 2));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}
