/**
 * Clang makes no code for a static or inline function that nothing uses, which would hide it from the report.
 * Where the text suggests one, the items come from a second module that has them all. That module is never
 * compiled, so it cannot change the program.
 */
import type { Items } from '../../compiled/items.js';
import type { IrSettings } from './options.js';
import type { ReportedFile } from './places.js';
import { endOfGroup } from './source-code.js';
import type { Unit } from './unit.js';

const DEFINITION = /\b(\w+)\s*\((?:[^(){};]|\([^(){};]*\))*\)[\w\s&]*(?:(?:->|:)[^;{}]*)?\{/g;
const STATEMENTS = new Set(['if', 'for', 'while', 'switch', 'catch', 'constexpr', 'return', '__attribute__']);

/** Nearly every C++ unit leaves some of its headers unused, and parsing it twice is dear, so that takes `--all`. */
export function mayLackFunctions({ places, items, module }: Unit, { path, all }: IrSettings): boolean {
  const main = places.file({ filename: path, directory: process.cwd() });
  const isCxx = module.text.includes('!DICompileUnit(language: DW_LANG_C_plus_plus');
  const files = isCxx && !all ? [main] : places.reportedFiles;
  return files.some((file) => file && lacksFunction(file, items));
}

function lacksFunction({ source, code }: ReportedFile, items: Items): boolean {
  const functionLines = new Set(
    Array.from(items.bySource.get(source)?.functions.values() ?? [], ({ line }) => line),
  );
  let line = 1;
  DEFINITION.lastIndex = 0;
  for (let match = DEFINITION.exec(code.text); match; match = DEFINITION.exec(code.text)) {
    if (STATEMENTS.has(match[1])) continue;
    line = code.placeOf(match.index, line).line;
    if (!functionLines.has(line) && !items.hasLine(source, line) && !code.isConditional(match.index))
      return true;
    DEFINITION.lastIndex = endOfGroup(code.text, DEFINITION.lastIndex - 1);
  }
  return false;
}

/** Adds the items of `unused` with no nodes, which says that they never ran. */
export function addUnused(items: Items, unused: Items): void {
  for (const [source, { lines, functions, branches }] of unused.bySource) {
    for (const { line } of lines.values()) items.line(source, line).wasDropped = true;
    for (const { line, name } of functions.values()) items.function(source, line, name!).wasDropped = true;
    for (const branch of branches.values()) items.branch(source, branch);
  }
}
