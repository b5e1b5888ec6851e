import { SINK } from '../../graph/placement.js';

/** An `if`, a `br_if` or a `br_table`. */
export interface Fork {
  block: number;
  offset: number;
  /** The edge taken for each value of its operand. The last is also that of every higher value. */
  edges: number[];
}

export const NO_EDGE = -1;
/** A probe on an edge is dearer than one in any block near it. */
const EDGE_COST = 2;

/** The blocks and edges of all probed functions, hung between the planner's `SOURCE` and `SINK`. */
export class ModuleGraph {
  /** Per node: the offset of the block's first instruction. */
  readonly offsets: number[] = Array.from({ length: SINK + 1 }, () => 0);
  /** Per node: how many loops enclose the place of its probe. */
  readonly loopDepths: number[] = [...this.offsets];
  /** Per node: the edge that it takes if it ends normally and with no choice. */
  readonly onward: number[] = this.offsets.map(() => NO_EDGE);
  /** By the block that ends in it. They are kept only where branches are wanted. */
  forks?: Map<number, Fork>;
  /** By the head of a loop: the offset of the `loop`, before which its probe may go. */
  readonly hoisted = new Map<number, number>();
  readonly forkOfEdgeNode = new Map<number, Fork>();
  readonly from: number[] = [];
  readonly to: number[] = [];

  get nodes(): number {
    return this.offsets.length;
  }

  addBlock(offset: number, loopDepth: number): number {
    this.loopDepths.push(loopDepth);
    this.onward.push(NO_EDGE);
    return this.offsets.push(offset) - 1;
  }

  /** Returns the edge's index, so that a forward edge can be given its target later. */
  addEdge(from: number, to: number = SINK): number {
    this.from.push(from);
    return this.to.push(to) - 1;
  }

  hoist(block: number, offset: number, loopDepth: number): void {
    this.hoisted.set(block, offset);
    this.loopDepths[block] = loopDepth;
  }

  /** Puts a node on an edge of a fork. */
  splitEdge(fork: Fork, edge: number): number {
    const node = this.addBlock(fork.offset, this.loopDepths[fork.block] + EDGE_COST);
    this.addEdge(node, this.to[edge]);
    this.to[edge] = node;
    this.forkOfEdgeNode.set(node, fork);
    return node;
  }
}
