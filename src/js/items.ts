/** Collects Istanbul's items as the walk meets them, and groups them into blocks. */
import type { Span } from 'oxc-parser';
import type { Branch, Measure, Placement } from '../data/plan.js';
import type { Flow } from './flow/flow.js';
import type { Hints } from './hints.js';
import { type BranchId, ItemRows } from './item-rows.js';
import { gapAt } from './sites.js';
import type { Site } from './sites.js';

export class Items {
  /** Above 0 inside a node that a hint leaves out. Its jumps and throws still shape the graph. */
  ignoring = 0;
  /** Per block, starting with the source and the sink. */
  readonly sites: Site[] = [gapAt(0), gapAt(0)];
  readonly rows = new ItemRows();
  private readonly flow: Flow;
  private readonly hints: Hints;
  private readonly measure: Measure;
  private readonly sharesBlocks: boolean;
  private readonly onNewBlock: () => void;

  constructor(
    flow: Flow,
    hints: Hints,
    options: { measure: Measure; placement: Placement },
    onNewBlock: () => void,
  ) {
    this.flow = flow;
    this.hints = hints;
    this.measure = options.measure;
    this.sharesBlocks = options.placement === 'minimum';
    this.onNewBlock = onNewBlock;
  }

  statement(node: Span, site: Site, orderOffset?: number): void {
    const { start, end } = node;
    if (this.measure === 'functions' || this.isIgnored(start)) return;
    this.rows.addStatement(this.blockAt(site), start, end, orderOffset ?? start);
  }

  function({ start }: Span, id: Span | null, name: string | undefined, body: Span, site: Site): void {
    if (this.measure === 'statements' || this.isIgnored(start)) return;
    this.rows.addFunction(this.blockAt(site), start, id ?? { start, end: start + 1 }, body, name);
  }

  branch(type: Branch['type'], { start, end }: Span): BranchId | undefined {
    return this.measure === 'all' && this.ignoring === 0 ? this.rows.addBranch(type, start, end) : undefined;
  }

  /** `shown` is the span to report, where Istanbul's is not the arm's own. */
  arm(branch: BranchId | undefined, node: Span, site: Site, shown: Span | null = node): void {
    if (branch === undefined || this.isIgnored(node.start)) return;
    this.rows.addArm(branch, this.blockAt(site), shown);
  }

  private isIgnored(offset: number): boolean {
    return this.ignoring > 0 || this.hints.ignoresOffset(offset);
  }

  private blockAt(site: Site): number {
    const { flow } = this;
    if (!this.sharesBlocks || !flow.continuesBlock) {
      flow.startBlock();
      this.sites.push(site);
      this.onNewBlock();
    }
    return flow.blockOf[flow.current];
  }
}
