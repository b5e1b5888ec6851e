/** What `mincov plan` prints: a row for each function, or for each block or edge of a single function. */
import { count } from '../data/text.js';
import type { Kind } from '../graph/graph.js';
import { explain } from './explain.js';
import { printable, shorten } from './named-graph.js';
import { type FunctionPlan, nameOf, type PlanFile } from './plan-file.js';

const MAX_CELL_WIDTH = 60;

type Cell = string | number;

export function formatTable({ functions, totals }: PlanFile): string {
  if (functions.length === 0) return 'There is nothing to cover.\n';
  const table = functions.length === 1 ? listItems(functions[0]) : listFunctions(functions);
  return `${table}\n${summarize(functions, totals)}\n`;
}

export function summarize(functions: FunctionPlan[], { items, probes }: PlanFile['totals']): string {
  const [{ cover, probe, virtualEntry, name }] = functions;
  const noun = virtualEntry && cover === 'blocks' ? 'item' : singular(cover);
  const share = items > 0 ? ` (${Math.round((100 * probes) / items)}%)` : '';
  const scope =
    functions.length === 1 ? printable(shorten(name, MAX_CELL_WIDTH)) : count(functions.length, 'function');
  const bound = functions.reduce((sum, { lowerBound }) => sum + lowerBound, 0);
  const placed = count(probes, probe === 'edges' ? 'edge probe' : 'probe');
  const quality = bound === probes ? 'the minimum' : `no plan has fewer than ${bound}`;
  return `${scope}: ${placed} for ${count(items, noun)}${share}; ${quality}`;
}

function listFunctions(functions: FunctionPlan[]): string {
  const isSource = functions.some(({ line }) => line !== undefined);
  const rows = functions.map((made) => {
    const { name, line = '', items, blocks, edges, probes, probe } = made;
    const places = probes.slice(0, MAX_CELL_WIDTH).map((index) => nameOf(made, probe, index));
    return isSource
      ? [name, line, items, probes.length]
      : [name, blocks, edges.length, probes.length, places.join(', ')];
  });
  const header = isSource
    ? ['Function', 'Line', 'Items', 'Probes']
    : ['Function', 'Blocks', 'Edges', 'Probes', 'At'];
  return align(header, rows);
}

function listItems(made: FunctionPlan): string {
  const notes = explain(made);
  const tables = [...new Set([made.probe, made.cover])].map((kind) => {
    const hasText = kind === 'blocks' && made.labels?.some(Boolean);
    const rows = notes[kind].flatMap(({ role, text }, index) => {
      if (role === 'none') return [];
      const label = hasText ? [made.labels![index].trim().replace(/\s+/g, ' ')] : [];
      return [[...(kind === 'edges' ? [index] : []), nameOf(made, kind, index), text, ...label]];
    });
    return align(
      [...(kind === 'edges' ? ['Edge', 'Blocks'] : ['Block']), 'Coverage', ...(hasText ? ['Text'] : [])],
      rows,
    );
  });
  return tables.join('\n');
}

/** Numbers go to the right of their column. */
function align(header: string[], body: Cell[][]): string {
  const rows = [header, ...body].map((row) =>
    row.map((cell) => printable(shorten(String(cell), MAX_CELL_WIDTH))),
  );
  const widths = header.map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), 0),
  );
  const pad = (cell: string, column: number) =>
    typeof body[0]?.[column] === 'number' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

function singular(kind: Kind): string {
  return kind.slice(0, -1);
}
