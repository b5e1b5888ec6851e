/** Asks Graphviz where boxes and arrows go. It sees only their sizes, never a user's text. */
import { type DotEdge, layOutDot } from './graphviz.js';

const POINTS_PER_INCH = 72;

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
  label?: Point;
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
  const dot = await layOutDot(
    `digraph { nodesep=0.35; ranksep=0.38; nslimit=20; node [shape=box,fixedsize=true,label=""]; edge [arrowsize=0.7]; ${top};
      ${boxes.map(([width, height], box) => `${box} [width=${inches(width)},height=${inches(height)}];`).join('')}
      ${links.map(({ from, to, label }, id) => `${from} -> ${to} [id=${id}${label ? space(label) : ''}];`).join('')}
    }`,
  );
  if (typeof dot === 'string') throw new Error(`Graphviz could not lay the graph out: ${dot}`);
  const [left, bottom, right, upper] = dot.bb.split(',').map(Number);
  const layout: Layout = { size: [right - left, Math.abs(upper - bottom)], centres: [], arrows: [] };
  for (const { name, pos } of dot.objects ?? []) layout.centres[Number(name)] = toPoint(pos!);
  for (const edge of dot.edges ?? []) layout.arrows[Number(edge.id)] = toArrow(edge);
  return layout;
}

/** Graphviz writes the tip first, as `e,x,y`. */
function toArrow({ pos, lp }: DotEdge): Arrow {
  const [tip, ...curve] = pos!.slice('e,'.length).split(' ').map(toPoint);
  return { curve, tip, label: lp ? toPoint(lp) : undefined };
}

function toPoint(text: string): Point {
  return text.split(',').map(Number) as Point;
}
