/** The one reader of textual LLVM IR. It takes one pass, and throws an `IrError` at what it cannot follow. */
import { IrError, type IrFunction, type IrModule, NAME, unquote } from './ir.js';
import { BodyReader } from './read-body.js';
import { Scanner } from './scanner.js';

const METADATA = /!(\d+) = .*/y;
const FUNCTION = new RegExp(String.raw`(define|declare)\b((?:[^@"]|"[^"]*")*)(?:@(${NAME}))?\s*`, 'y');
const ATTRIBUTES = /attributes (#\d+) = \{(.*)/y;
const REST_OF_LINE = /(?:[^\n";]+|"[^"]*")*/y;
const UP_TO_GROUP = /(?:[^"({;]+|"[^"]*"|;.*)*/y;
const BRACE_ENDING_LINE = /\{[ \t\r]*(?:;|\n)/y;
const INNERMOST_GROUP = /\([^()]*\)|\{[^{}]*\}/g;

export function readModule(text: string): IrModule {
  const module: IrModule = { text, functions: new Map(), attributeGroups: new Map(), metadata: [] };
  const scanner = new Scanner(text);
  for (let first = scanner.peek(); first; first = scanner.peek()) {
    const start = scanner.at;
    let match;
    if (first === '!' && (match = scanner.match(METADATA))) {
      module.metadata[Number(match[1])] = start;
    } else if (first === 'd' && (match = scanner.match(FUNCTION))) {
      const read = readFunction(scanner, match);
      if (module.functions.get(read.name)?.blocks.length)
        throw new IrError(start, `${read.name} is defined twice`);
      module.functions.set(read.name, read);
    } else if (first === 'a' && (match = scanner.match(ATTRIBUTES))) {
      module.attributeGroups.set(match[1], match[2].replace(/"[^"]*"/g, ''));
    } else {
      scanner.skip(REST_OF_LINE);
      if (text[scanner.at] === '"') throw new IrError(scanner.at, 'a string is not closed');
    }
  }
  return module;
}

function readFunction(scanner: Scanner, match: RegExpExecArray): IrFunction {
  const { 1: keyword, 2: head, 3: label, index: start } = match;
  const { text } = scanner;
  if (label === undefined) throw new IrError(start, 'the definition of a function is not closed');
  const name = unquote(label);
  const parametersStart = scanner.at;
  if (text[scanner.at] !== '(') throw new IrError(scanner.at, `the parameters of ${name} are missing`);
  scanner.skipGroup();
  const tailStart = scanner.at;
  if (keyword === 'declare') return { name, head, tail: scanner.match(REST_OF_LINE)![0], blocks: [] };
  if (!skipToBody(scanner)) throw new IrError(start, `the definition of ${name} is not closed`);
  const tail = text.slice(tailStart, scanner.at);
  const unnamed = countUnnamed(text.slice(parametersStart + 1, tailStart - 1));
  return { name, head, tail, blocks: new BodyReader(scanner, name, start, unnamed).read() };
}

/** Prefix and prologue data can have braces too, but none of theirs ends a line. */
function skipToBody(scanner: Scanner): boolean {
  for (let hasData = false; ; scanner.skipGroup()) {
    const skipped = scanner.match(UP_TO_GROUP)![0];
    hasData ||= /(^|\s)(prefix|prologue)\s/.test(skipped);
    if (!scanner.isAtGroup()) return false;
    BRACE_ENDING_LINE.lastIndex = scanner.at;
    if (hasData ? BRACE_ENDING_LINE.test(scanner.text) : scanner.text[scanner.at] === '{') return true;
  }
}

function countUnnamed(parameters: string): number {
  let flat = parameters.replace(/"[^"]*"/g, 'name');
  for (let before = ''; flat !== before;) [before, flat] = [flat, flat.replace(INNERMOST_GROUP, 'type')];
  return flat.split(',').filter((parameter) => !/^\s*(\.\.\.)?\s*$|\S\s+%\D\S*\s*$/.test(parameter)).length;
}
