/** JSON whose faults, of syntax or of meaning, are reported with their line. */
import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import type { MincovError } from '../errors.js';
import { lineAt, malformed } from './named-graph.js';

export type JsonPath = (string | number)[];

export class JsonFile {
  readonly value: unknown;

  constructor(
    readonly name: string,
    private readonly text: string,
  ) {
    try {
      this.value = JSON.parse(text);
    } catch {
      throw this.syntaxFault();
    }
  }

  /** The fault is placed at the value with this path or, if it is missing, at the nearest around it. */
  fault(path: JsonPath, cause: string): MincovError {
    let node = this.parseWithPlaces([]);
    for (const key of path) node = (node && loadParser().findNodeAtLocation(node, [key])) ?? node;
    return malformed(this.name, node && lineAt(this.text, node.offset), cause);
  }

  private syntaxFault(): MincovError {
    if (this.text.trim() === '') return malformed(this.name, 1, 'the file is empty');
    const errors: Jsonc.ParseError[] = [];
    this.parseWithPlaces(errors);
    if (errors.length === 0) return malformed(this.name, undefined, 'this is not valid JSON');
    const [{ error, offset }] = errors;
    const words = loadParser()
      .printParseErrorCode(error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const rest = this.text.slice(offset, offset + 20).split('\n')[0];
    const place = offset < this.text.length ? `at ${JSON.stringify(rest)}` : 'at the end of the file';
    const line = lineAt(this.text, Math.min(offset, this.text.trimEnd().length));
    return malformed(this.name, line, `this is not valid JSON: ${words} ${place}`);
  }

  private parseWithPlaces(errors: Jsonc.ParseError[]): Jsonc.Node | undefined {
    try {
      return loadParser().parseTree(this.text, errors, { disallowComments: true });
    } catch (error) {
      // This parser recurses, so very deep nesting goes without a line.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }
}

/** Much slower than `JSON.parse`, so it loads only once something is wrong. */
function loadParser(): typeof Jsonc {
  return createRequire(import.meta.url)('jsonc-parser');
}
