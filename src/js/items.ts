/** Collects Istanbul's items as the walk meets them, and groups them into blocks. */
import type { Span } from 'oxc-parser';
import type { Branch, FunctionItem, Measure, Placement, PlannedFile, StatementItem } from '../data/plan.js';
import type { Flow } from './flow/flow.js';
import type { Hints } from './hints.js';
import type { Lines } from './lines.js';
import { gapAt } from './sites.js';
import type { Site } from './sites.js';

export type ItemLists = Pick<PlannedFile, 'statements' | 'functions' | 'branches'>;

/** The walk follows the order of evaluation, and Istanbul numbers items in the order of the text. */
class TextOrder<Item> {
  private readonly items: Item[] = [];
  private readonly offsets: number[] = [];

  add(item: Item, offset: number): void {
    this.items.push(item);
    this.offsets.push(offset);
  }

  sorted(): Item[] {
    const { items, offsets } = this;
    if (offsets.every((offset, index) => index === 0 || offsets[index - 1] <= offset)) return items;
    const order = offsets.map((_, index) => index).sort((a, b) => offsets[a] - offsets[b]);
    return order.map((index) => items[index]);
  }
}

/** Until the plan is made, an item's `fact` holds its block. */
export class Items {
  /** Above 0 inside a node that a hint leaves out. Its jumps and throws still shape the graph. */
  ignoring = 0;
  /** Per block, starting with the source and the sink. */
  readonly sites: Site[] = [gapAt(0), gapAt(0)];
  private readonly statements = new TextOrder<StatementItem>();
  private readonly functions = new TextOrder<FunctionItem>();
  private readonly branches = new TextOrder<Branch>();
  private readonly flow: Flow;
  private readonly lines: Lines;
  private readonly hints: Hints;
  private readonly measure: Measure;
  private readonly sharesBlocks: boolean;
  private readonly onNewBlock: () => void;

  constructor(
    flow: Flow,
    lines: Lines,
    hints: Hints,
    options: { measure: Measure; placement: Placement },
    onNewBlock: () => void,
  ) {
    this.flow = flow;
    this.lines = lines;
    this.hints = hints;
    this.measure = options.measure;
    this.sharesBlocks = options.placement === 'minimum';
    this.onNewBlock = onNewBlock;
  }

  statement(node: Span, site: Site, orderOffset = node.start): void {
    if (this.measure === 'functions' || this.isIgnored(node)) return;
    this.statements.add(
      { fact: this.blockAt(site), loc: this.lines.span(node.start, node.end) },
      orderOffset,
    );
  }

  function(node: Span, id: (Span & { name: string }) | null, body: Span, site: Site): void {
    if (this.measure === 'statements' || this.isIgnored(node)) return;
    const decl = id ? this.lines.span(id.start, id.end) : this.lines.span(node.start, node.start + 1);
    const loc = this.lines.span(body.start, body.end);
    this.functions.add({ fact: this.blockAt(site), name: id?.name ?? '', decl, loc }, node.start);
  }

  branch(type: Branch['type'], node: Span): Branch | undefined {
    if (this.measure !== 'all' || this.ignoring > 0) return undefined;
    const branch = { type, loc: this.lines.span(node.start, node.end), arms: [] };
    this.branches.add(branch, node.start);
    return branch;
  }

  /** `shown` is the span to report, where Istanbul's is not the arm's own. */
  arm(branch: Branch | undefined, node: Span, site: Site, shown: Span | null = node): void {
    if (!branch || this.isIgnored(node)) return;
    branch.arms.push({ fact: this.blockAt(site), loc: shown && this.lines.span(shown.start, shown.end) });
  }

  finish(): ItemLists {
    const functions = this.functions.sorted();
    functions.forEach((item, index) => (item.name ||= `(anonymous_${index})`));
    const branches = this.branches.sorted().filter(({ arms }) => arms.length > 0);
    return { statements: this.statements.sorted(), functions, branches };
  }

  private isIgnored(node: Span): boolean {
    return this.ignoring > 0 || this.hints.ignoresOffset(node.start);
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
