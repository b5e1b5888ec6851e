/** A module with debug information is reported by source file, with a statement for each line that has code. */
import { toProjectPath } from '../../data/paths.js';
import type { Measure, PlannedFile, Span } from '../../data/plan.js';
import { MincovError, type Warn, type Warning } from '../../errors.js';
import { printable } from '../binary/module.js';
import { isMeasured, type Item, type Items } from '../debug/items.js';
import type { WasmOptions } from '../options.js';
import { findText, type SourceText } from './source-text.js';

/** In all the files of a module whose text is not at hand. Only damaged line numbers get near it. */
const MAX_BLANK_LINES = 20_000_000;
const NAMED_IN_WARNING = 3;

const TROUBLES = {
  missing: ['wasm-missing-source', 'are not on this machine', 'Run mincov in the folder that holds them.'],
  changed: ['wasm-changed-source', 'do not match the text at hand', 'Build the module again.'],
};

export function planSourceFiles(
  items: Items,
  factOf: (item: Item) => number,
  options: WasmOptions & { measure: Measure },
  warn: Warn,
): PlannedFile[] {
  const files: PlannedFile[] = [];
  const troubled = { missing: [] as string[], changed: [] as string[] };
  let blankLines = 0;
  for (const [source, all] of items.bySource) {
    const reported = [...all.values()].filter((item) => isReported(item, options.measure));
    if (reported.length === 0) continue;
    reported.sort((one, other) => one.line - other.line);
    const path = printable(toProjectPath(options.root, source.file));
    const lastLine = reported.at(-1)!.line;
    let text = findText(source, lastLine);
    if (typeof text === 'string') {
      troubled[text].push(path);
      blankLines += lastLine;
      if (blankLines > MAX_BLANK_LINES) throw impossibleLine(options.path, path, lastLine);
      text = { lines: [], stored: { text: '\n'.repeat(lastLine) } };
    }
    files.push(planFile(path, text, reported, factOf));
  }
  for (const trouble of ['missing', 'changed'] as const) {
    if (troubled[trouble].length > 0) warn(troubleWarning(options.path, trouble, troubled[trouble]));
  }
  return files;
}

/** An item with no block lies in dead code, or on markers that do nothing. */
function isReported(item: Item, measure: Measure): boolean {
  return (item.blocks.length > 0 || item.wasDropped) && isMeasured(item, measure);
}

function planFile(
  path: string,
  text: SourceText,
  items: Item[],
  factOf: (item: Item) => number,
): PlannedFile {
  const file: PlannedFile = { path, ...text.stored, statements: [], functions: [], branches: [] };
  for (const item of items) {
    const content = text.lines[item.line - 1] ?? '';
    const loc: Span = [item.line, Math.max(0, content.search(/\S/)), item.line, content.trimEnd().length];
    if (item.name) file.functions.push({ fact: factOf(item), name: item.name, decl: loc, loc });
    else file.statements.push({ fact: factOf(item), loc });
  }
  return file;
}

function troubleWarning(module: string, trouble: keyof typeof TROUBLES, paths: string[]): Warning {
  const [code, cause, remedy] = TROUBLES[trouble];
  const more = paths.length > NAMED_IN_WARNING ? ` and ${paths.length - NAMED_IN_WARNING} more` : '';
  const list = paths.slice(0, NAMED_IN_WARNING).join(', ') + more;
  const message = `${module} was built from sources that ${cause}: ${list}. Their lines are reported without text. ${remedy}`;
  return { code, message };
}

function impossibleLine(module: string, source: string, line: number): MincovError {
  const message = `${module}: its debug information names line ${line} of ${source}. Build it again.`;
  return new MincovError('bad-debug-info', message);
}
