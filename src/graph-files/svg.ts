/** Draws plans: each block with its text, the probes, and what everything else follows from. */
import { count } from '../data/text.js';
import { MincovError } from '../errors.js';
import { findExits } from '../graph/model.js';
import { explain, type Note } from './explain.js';
import { type Arrow, layOut, type Link, type Point, type Size } from './layout.js';
import { printable, shorten } from './named-graph.js';
import { type FunctionPlan, nameOf } from './plan-file.js';
import { summarize } from './table.js';

/** Blocks and edges together. Past this, layout takes long and nobody can read the result. */
const MAX_PICTURE_SIZE = 1000;

const MAX_LINES = 6;
const MAX_COLUMNS = 56;
/** Every common monospace font is 0.6 em wide. */
const [COLUMN, LINE, PADDING, MARGIN, HEADING] = [7.25, 17, 9, 18, 34];
const DOT: Size = [10, 10];

const STYLE = `
text { font: 12px ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; fill: #1f2328; white-space: pre }
.heading { font-weight: bold }
.box { fill: #fff; stroke: #8c959f }
.band { fill: #eef1f4 }
.note { fill: #4b5563 }
.line { fill: none; stroke: #6e7781; stroke-width: 1.2 }
.tip, .start { fill: #6e7781 }
.probe .box { fill: #fff8f1; stroke: #bc4c00; stroke-width: 1.5 }
.probe .band, .probe .tip { fill: #bc4c00 }
.probe .note { fill: #fff; font-weight: bold }
.probe .line { stroke: #bc4c00; stroke-width: 2.2 }
.dead { opacity: 0.55 }
.dead .box, .dead .line { stroke-dasharray: 4 3 }
`;

interface Box {
  lines: string[];
  note: Note;
  /** Goes before the note. */
  name: string;
  /** Set where a run may end although edges lead on. */
  mayEnd: boolean;
}

export async function drawPlans(functions: FunctionPlan[]): Promise<string> {
  refuseIfTooLarge(functions);
  let [width, height, body] = [0, MARGIN, ''];
  for (const made of functions) {
    const { size, markup } = await drawPlan(made);
    body += `<g transform="translate(${MARGIN} ${height})">\n${markup}</g>\n`;
    width = Math.max(width, Math.ceil(size[0]));
    height += Math.ceil(size[1]) + MARGIN;
  }
  width += 2 * MARGIN;
  const frame = `width="${width}" height="${height}"`;
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" ${frame} viewBox="0 0 ${width} ${height}" role="img">\n` +
    `<title>A control-flow graph and its probes</title>\n<style>${STYLE}</style>\n` +
    `<rect ${frame} rx="8" fill="#fff"/>\n${body}</svg>\n`
  );
}

function refuseIfTooLarge(functions: FunctionPlan[]): void {
  const size = functions.reduce((sum, { blocks, edges }) => sum + blocks + edges.length, 0);
  if (size <= MAX_PICTURE_SIZE) return;
  const remedy =
    functions.length > 1 ? 'Choose one function with --function' : 'Leave out --svg to get a table';
  const limit = `A picture holds at most ${count(MAX_PICTURE_SIZE, 'block')} and edges`;
  throw new MincovError('too-large', `${limit}, and this one would have ${size}. ${remedy}.`);
}

async function drawPlan(made: FunctionPlan): Promise<{ size: Size; markup: string }> {
  const notes = explain(made);
  const boxes = toBoxes(made, notes.blocks);
  // A dot stands for the caller, whether or not the graph has a block for it.
  const start = made.virtualEntry ? 0 : made.blocks;
  const sizes = boxes.map(measure);
  sizes[start] = DOT;
  const edges = made.virtualEntry ? made.edges : [...made.edges, [start, made.entry ?? 0]];
  const links = edges.map(([from, to], edge): Link => {
    const { text } = notes.edges[edge];
    return { from, to, label: text ? [widthOf(text) + 2 * PADDING, LINE] : undefined };
  });
  const { size, centres, arrows } = await layOut(sizes, links, start);
  const heading = summarize([made], { items: made.items, probes: made.probes.length });
  const width = Math.max(size[0], widthOf(heading));
  const parts = [
    ...arrows.map((arrow, edge) => drawArrow(arrow, notes.edges[edge])),
    ...centres.map((centre, block) =>
      block === start
        ? `<circle class="start" cx="${centre[0]}" cy="${centre[1]}" r="5"/>`
        : drawBox(boxes[block], centre),
    ),
  ];
  const shift = `translate(${round((width - size[0]) / 2)} ${HEADING})`;
  const markup = `${drawText('heading', [0, 0], heading)}\n<g transform="${shift}">\n${parts.join('\n')}\n</g>\n`;
  return { size: [width, size[1] + HEADING], markup };
}

function toBoxes(made: FunctionPlan, notes: Note[]): Box[] {
  const isExit = findExits(made);
  const leadsOn = new Set(made.edges.map(([from]) => from));
  return notes.map((note, block) => {
    const name = shorten(printable(nameOf(made, 'blocks', block)), MAX_COLUMNS);
    const lines = (made.labels?.[block] ?? '').split('\n').filter((line) => line.trim() !== '');
    if (lines.length > MAX_LINES) lines.splice(MAX_LINES - 1, Infinity, '…');
    const shown = lines.map((line) => shorten(printable(line.trimEnd()), MAX_COLUMNS));
    const mayEnd = isExit[block] === 1 && leadsOn.has(block);
    return shown.length > 0
      ? { lines: shown, note, name, mayEnd }
      : { lines: [name], note, name: '', mayEnd };
  });
}

function bandText({ name, note, mayEnd }: Box): string {
  const coverage = [name, shorten(printable(note.text), 2 * MAX_COLUMNS)].filter(Boolean).join(': ');
  return [coverage, mayEnd ? 'may exit' : ''].filter(Boolean).join(' · ');
}

function measure(box: Box): Size {
  const band = bandText(box);
  const width = Math.max(...[band, ...box.lines].map(widthOf));
  return [
    Math.max(width, 2 * COLUMN) + 2 * PADDING,
    box.lines.length * LINE + PADDING + (band ? LINE + 2 : 0),
  ];
}

function drawBox(box: Box, [x, y]: Point): string {
  const [width, height] = measure(box).map(round);
  const band = bandText(box);
  const top = (band ? LINE + 2 : 0) + PADDING / 2;
  return [
    `<g class="${box.note.role}" transform="translate(${round(x - width / 2)} ${round(y - height / 2)})">`,
    `<rect class="box" width="${width}" height="${height}" rx="3"/>`,
    band && `<rect class="band" x="0.5" y="0.5" width="${round(width - 1)}" height="${LINE + 1}" rx="2.5"/>`,
    band && drawText('note', [PADDING, 1], band),
    ...box.lines.map((line, row) => drawText('code', [PADDING, top + row * LINE], line)),
    '</g>',
  ].join('');
}

function drawArrow({ curve, tip, label }: Arrow, { role, text }: Note): string {
  const [x, y] = curve.at(-1)!;
  const [across, along] = [(tip[1] - y) * 0.45, (tip[0] - x) * 0.45];
  const corners = [tip, [x - across, y + along], [x + across, y - along]].map((point) => point.map(round));
  const line = `<path class="line" d="M${curve[0]}C${curve.slice(1).join(' ')}"/>`;
  const head = `<polygon class="tip" points="${corners.join(' ')}"/>`;
  return `<g class="${role}">${line}${head}${text ? drawTag(label, printable(text)) : ''}</g>`;
}

function drawTag([x, y]: Point, text: string): string {
  const width = widthOf(text) + PADDING;
  const [left, top] = [round(x - width / 2), round(y - LINE / 2)];
  const band = `<rect class="band" x="${left}" y="${top}" width="${round(width)}" height="${LINE}" rx="3"/>`;
  return band + drawText('note', [left + PADDING / 2, top], text);
}

/** The point is the top left corner of the line. */
function drawText(style: string, [x, y]: Point, text: string): string {
  const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return `<text class="${style}" x="${round(x)}" y="${round(y + LINE - 4.5)}">${escaped}</text>`;
}

/** East Asian characters and emoji take about two columns. */
function widthOf(text: string): number {
  return COLUMN * [...text].reduce((columns, character) => columns + (character >= '\u2e80' ? 2 : 1), 0);
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}
