/** The graph of all the functions of a unit, hung between the planner's `SOURCE` and `SINK`. */
import { SINK } from '../../graph/placement.js';
import type { IrFunction } from '../../llvm/ir.js';
import type { Loop, Loops } from './loops.js';

export interface Body {
  definition: IrFunction;
  attributes: string;
  loops: Loops;
}

/** Where the probe of a node would go: before the instruction at an offset, or on edges out of the block. */
export interface Site {
  body: Body;
  block: number;
  loop: Loop | undefined;
  offset: number;
  /** For an arm of a `select`: the probe fires only if this `i1` has this value. */
  guard?: { operand: string; value: boolean };
  /** Indexes into the block's successors, all for one target. */
  slots?: number[];
}

const RUNS_PER_LOOP = 8;
const DEEPEST_PRICED = 20;
/** A probe that needs a block of its own often needs a jump too. */
const OWN_BLOCK = 1.5;

export class UnitGraph {
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly cost: number[] = Array.from({ length: SINK + 1 }, () => 0);
  private readonly sites: Site[] = [];

  get nodes(): number {
    return this.cost.length;
  }

  addNode(site: Site): number {
    const runs = RUNS_PER_LOOP ** Math.min(site.loop?.depth ?? 0, DEEPEST_PRICED);
    this.sites.push(site);
    return this.cost.push(site.slots || site.guard ? OWN_BLOCK * runs : runs) - 1;
  }

  addEdge(from: number, to: number): void {
    this.from.push(from);
    this.to.push(to);
  }

  siteOf(node: number): Site {
    return this.sites[node - SINK - 1];
  }
}
