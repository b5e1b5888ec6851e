/** Asks Graphviz where boxes and arrows go. It sees only their sizes, never a user's text. */
import { MincovError } from '../errors.js';
import { type DotEdge, layOutDot } from './graphviz.js';

const POINTS_PER_INCH = 72;
/** With more arrows than this, Graphviz is told to hurry, and labels get no room of their own. */
const MAX_CAREFUL_LINKS = 120;
const CAREFUL = 'nodesep=0.35; ranksep=0.38';
const HURRIED = 'nodesep=0.5; ranksep=0.7; splines=polyline; mclimit=0.1; nslimit=1; nslimit1=1';

export type Point = [x: number, y: number];
export type Size = [width: number, height: number];

export interface Link {
  from: number;
  to: number;
  label?: Size;
}

export interface Arrow {
  /** A start, then three points for each cubic Bézier curve. */
  curve: Point[];
  tip: Point;
  label: Point;
}

export interface Layout {
  size: Size;
  centres: Point[];
  arrows: Arrow[];
}

/** `top` is the box that goes first. */
export async function layOut(boxes: Size[], links: Link[], top: number): Promise<Layout> {
  const inches = (points: number) => (points / POINTS_PER_INCH).toFixed(3);
  const space = ([width, height]: Size) =>
    `,label=<<table border="0" fixedsize="true" width="${Math.ceil(width)}" height="${height}"><tr><td></td></tr></table>>`;
  const isCareful = links.length <= MAX_CAREFUL_LINKS;
  const dot = await layOutDot(
    `digraph { ${isCareful ? CAREFUL : HURRIED}; node [shape=box,fixedsize=true,label=""]; edge [arrowsize=0.7]; ${top};
      ${boxes.map(([width, height], box) => `${box} [width=${inches(width)},height=${inches(height)}];`).join('')}
      ${links.map(({ from, to, label }, id) => `${from} -> ${to} [id=${id}${label && isCareful ? space(label) : ''}];`).join('')}
    }`,
  );
  if (typeof dot === 'string' || dot.edges?.some(({ pos }) => !pos)) {
    const cause = typeof dot === 'string' ? dot : 'it found no way for an edge';
    throw new MincovError(
      'too-large',
      `Graphviz could not lay this graph out: ${cause}. Leave out --svg for a table.`,
    );
  }
  const [left, bottom, right, upper] = dot.bb.split(',').map(Number);
  const layout: Layout = { size: [right - left, Math.abs(upper - bottom)], centres: [], arrows: [] };
  for (const { name, pos } of dot.objects ?? []) layout.centres[Number(name)] = toPoint(pos!);
  for (const edge of dot.edges ?? []) layout.arrows[Number(edge.id)] = toArrow(edge);
  return layout;
}

/** Graphviz writes the tip first, as `e,x,y`. */
function toArrow({ pos, lp }: DotEdge): Arrow {
  const [tip, ...curve] = pos!.slice('e,'.length).split(' ').map(toPoint);
  return { curve, tip, label: lp ? toPoint(lp) : middleOf(curve) };
}

function middleOf(curve: Point[]): Point {
  const [before, after] = [curve[(curve.length - 1) >> 1], curve[curve.length >> 1]];
  return [(before[0] + after[0]) / 2, (before[1] + after[1]) / 2];
}

function toPoint(text: string): Point {
  return text.split(',').map(Number) as Point;
}
