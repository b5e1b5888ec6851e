/** Each function's graph, for `mincov plan`. */
import type { FunctionGraph } from '../data/function-graph.js';
import type { Span } from '../data/plan.js';
import { readItems } from '../data/stored-plan.js';
import { SINK, SOURCE } from '../graph/placement.js';
import { analyze, probeCosts } from './analyze.js';
import type { Analysis } from './analyze.js';
import { contractJoins } from './flow/contract.js';
import { checkOptions } from './options.js';
import type { InstrumentOptions } from './options.js';
import type { Unit } from './walk/walk.js';

interface Draft extends Required<FunctionGraph> {
  graph: { blocks: number; edges: [number, number][]; exits: number[] };
}

const MAX_LABEL_LINES = 4;
const MAX_LINE_LENGTH = 48;

interface BlockText {
  items: number;
  /** By offset: the first line of each item that starts there. */
  lines: Map<number, string>;
  /** Shown if the block holds no text of its own. */
  fallback: string;
}

/** The item of a declarator, a field or a default is its value, which says little without the name. */
function withAssignedName(source: string, start: number): number {
  const name = /[\w$#]+ *= *$/.exec(source.slice(Math.max(0, start - MAX_LINE_LENGTH), start));
  return start - (name?.[0].length ?? 0);
}

function collectTexts({ walk, lines }: Analysis): BlockText[] {
  const texts = walk.units.map((): BlockText => ({ items: 0, lines: new Map(), fallback: '' }));
  const add = (block: number, span: Span | null, fallback = ''): void => {
    const text = texts[block];
    text.items++;
    text.fallback ||= fallback;
    if (!span) return;
    const start = withAssignedName(walk.source, lines.startOf(span[0]) + span[1]);
    const end = Math.min(
      lines.startOf(span[2]) + span[3],
      lines.startOf(span[0] + 1),
      start + 2 * MAX_LINE_LENGTH,
    );
    if (!text.lines.has(start)) text.lines.set(start, walk.source.slice(start, end).trimEnd());
  };
  const blocks = texts.map((_, block) => block);
  const items = walk.items.rows.toStored(lines, blocks);
  const { statements, functions, branches } = readItems(items, (fact, loc) => ({ fact, loc }));
  for (const { fact, loc } of statements) add(fact, loc);
  for (const { fact } of functions) add(fact, null, '(start)');
  for (const { type, arms } of branches) {
    for (const { fact, loc } of arms)
      add(fact, type === 'if' ? null : loc, type === 'if' && !loc ? '(no else)' : '(arm)');
  }
  return texts;
}

/** Leaves out an item that an earlier line of the label already shows. */
function labelOf({ lines, fallback }: BlockText): string {
  const shown: string[] = [];
  let shownUpTo = 0;
  for (const [start, text] of [...lines].sort(([a], [b]) => a - b)) {
    if (start < shownUpTo) continue;
    shownUpTo = start + text.length;
    shown.push(text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH - 1)}…` : text);
  }
  if (shown.length > MAX_LABEL_LINES) shown.splice(MAX_LABEL_LINES - 1, Infinity, '…');
  return shown.join('\n') || fallback || '(end of arm)';
}

function startDraft({ name = '(anonymous)' }: Unit, line: number): Draft {
  const graph = { blocks: 1, edges: [], exits: [0] };
  return { name, line, graph, labels: ['(caller)'], cost: [1], items: 0, virtualEntry: true };
}

export function describeScript(source: string, options: InstrumentOptions): FunctionGraph[] {
  checkOptions(source, options);
  const analysis = analyze(source.replace(/^\uFEFF/, ''), options);
  if (!analysis) return [];
  const { walk, lines } = analysis;
  const costs = probeCosts(walk);
  const texts = collectTexts(analysis);
  const drafts = new Map<Unit, Draft>();
  const localBlock = [0, 0];
  for (let block = SINK + 1; block < walk.flow.blocks; block++) {
    const unit = walk.units[block];
    const draft = drafts.get(unit) ?? startDraft(unit, lines.lineOf(unit.start));
    drafts.set(unit, draft);
    localBlock.push(draft.graph.blocks++);
    draft.labels.push(labelOf(texts[block]));
    draft.cost.push(costs[block]);
    draft.items += texts[block].items;
  }
  const { from, to } = contractJoins(walk.flow);
  from.forEach((tail, edge) => {
    const head = to[edge];
    if (tail === SOURCE && head === SINK) return;
    const { graph } = drafts.get(walk.units[tail === SOURCE ? head : tail])!;
    if (head === SINK) graph.exits.push(localBlock[tail]);
    else graph.edges.push([localBlock[tail], localBlock[head]]);
  });
  return [...drafts].sort(([a], [b]) => a.start - b.start).map(([, draft]) => draft);
}
