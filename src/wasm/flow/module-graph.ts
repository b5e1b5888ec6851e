import { SINK } from '../../graph/placement.js';

/** The blocks and edges of all probed functions, hung between the planner's `SOURCE` and `SINK`. */
export class ModuleGraph {
  /** Per node: the offset of the block's first instruction, where a probe would go. */
  readonly offsets: number[] = Array.from({ length: SINK + 1 }, () => 0);
  /** Per node: how many loops enclose it. */
  readonly loopDepths: number[] = [...this.offsets];
  readonly from: number[] = [];
  readonly to: number[] = [];

  get nodes(): number {
    return this.offsets.length;
  }

  addBlock(offset: number, loopDepth: number): number {
    this.loopDepths.push(loopDepth);
    return this.offsets.push(offset) - 1;
  }

  /** Returns the edge's index, so that a forward edge can be given its target later. */
  addEdge(from: number, to: number = SINK): number {
    this.from.push(from);
    return this.to.push(to) - 1;
  }
}
