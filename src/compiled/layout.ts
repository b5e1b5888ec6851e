/** Turns items into the files of a plan, with a statement for each line that has code. */
import { toProjectPath } from '../data/paths.js';
import type { Measure, PlannedFile } from '../data/plan.js';
import { MincovError, type Warn, type Warning } from '../errors.js';
import { isOutsideChange } from '../subset/select.js';
import { hasCode, layOutFile } from './file-layout.js';
import type { Items, SourceItems } from './items.js';
import { printable } from './names.js';
import { findText } from './source-text.js';

/** The files of a plan before its probes are placed: the fact of each item is an index into `blockSets`. */
export interface Layout {
  files: PlannedFile[];
  blockSets: number[][];
}

export interface LayoutOptions {
  /** What was compiled, for messages. */
  path: string;
  root: string;
  measure: Measure;
  subset?: string;
  frontEnd: 'wasm' | 'native';
}

/** In all the files whose text is not at hand. Only damaged line numbers get near it. */
const MAX_BLANK_LINES = 20_000_000;
const NAMED_IN_WARNING = 3;

const TROUBLES = {
  missing: ['are not on this machine', 'Run mincov in the folder that holds them.'],
  changed: ['do not match the text at hand', 'Build it again.'],
};

export function layOutItems(items: Items, options: LayoutOptions, warn: Warn): Layout {
  const layout: Layout = { files: [], blockSets: [] };
  const numberOf = (blocks: number[]): number => layout.blockSets.push(blocks) - 1;
  const troubled = { missing: [] as string[], changed: [] as string[] };
  let blankLines = 0;
  for (const [source, ofSource] of items.bySource) {
    const path = printable(toProjectPath(options.root, source.file));
    const lastLine = findLastLine(ofSource);
    // An object outlives the run, so its plan must still say which files it leaves unmeasured.
    if (lastLine === 0 || (options.frontEnd === 'wasm' && isOutsideChange(options.subset, { path })))
      continue;
    let text = findText(source, lastLine);
    if (typeof text === 'string') {
      troubled[text].push(path);
      blankLines += lastLine;
      if (blankLines > MAX_BLANK_LINES) throw impossibleLine(options.path, path, lastLine);
      text = { lines: [], stored: { text: '\n'.repeat(lastLine) } };
    }
    layout.files.push(layOutFile(path, text, ofSource, { measure: options.measure, numberOf, warn }));
  }
  for (const trouble of ['missing', 'changed'] as const) {
    if (troubled[trouble].length > 0) warn(troubleWarning(options, trouble, troubled[trouble]));
  }
  return layout;
}

function findLastLine({ lines, functions, branches }: SourceItems): number {
  const placed = [...[...lines.values(), ...functions.values()].filter(hasCode), ...branches.values()];
  return placed.reduce((last, { line }) => Math.max(last, line), 0);
}

function troubleWarning(options: LayoutOptions, trouble: keyof typeof TROUBLES, paths: string[]): Warning {
  const [cause, remedy] = TROUBLES[trouble];
  const more = paths.length > NAMED_IN_WARNING ? ` and ${paths.length - NAMED_IN_WARNING} more` : '';
  const list = paths.slice(0, NAMED_IN_WARNING).join(', ') + more;
  const message = `${options.path} was built from sources that ${cause}: ${list}. Their lines are reported without text. ${remedy}`;
  return { code: `${options.frontEnd}-${trouble}-source`, message };
}

function impossibleLine(compiled: string, source: string, line: number): MincovError {
  const message = `${compiled}: its debug information names line ${line} of ${source}. Build it again.`;
  return new MincovError('bad-debug-info', message);
}
