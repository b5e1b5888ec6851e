/**
 * The nodes and edges of one function. A block of IR is one node until a run may have left it: what follows
 * such an exit gets a new node, once an item needs one. `setjmp` and `fork` need no more than that, since the
 * path to the call and the path after its second return make an ordinary run.
 */
import { SINK, SOURCE } from '../../graph/placement.js';
import type { Block, Instruction } from '../../llvm/ir.js';
import { terminatorOf } from '../../llvm/operands.js';
import type { Body, Site, UnitGraph } from './unit-graph.js';

/** These must stay at the top of their block. */
const LEADING = new Set(['phi', 'landingpad', 'alloca']);

export class FunctionFlow {
  private readonly blocks: Block[];
  /** Per block: its first and its last node. */
  private readonly heads: number[] = [];
  private readonly tails: number[] = [];
  private readonly edgesInto: Int32Array;
  /** Per block with a branch, per successor: the node that stands for that edge. */
  private readonly edgeNodes = new Map<number, number[]>();
  private block = -1;
  private hasLeft = false;

  constructor(
    private readonly graph: UnitGraph,
    private readonly body: Body,
    /** Whether each node is a run of its own, so that nothing is inferred and only items get probes. */
    private readonly isUnlinked: boolean,
  ) {
    this.blocks = body.definition.blocks;
    this.edgesInto = new Int32Array(this.blocks.length);
    for (const { successors } of this.blocks) for (const to of successors) this.edgesInto[to]++;
  }

  /** Blocks are entered in order. Returns the first node. */
  enterBlock(): number {
    const { instructions } = this.blocks[++this.block];
    const node = this.addNode({ offset: instructions.find(({ opcode }) => !LEADING.has(opcode))!.start });
    this.heads.push(node);
    this.tails.push(node);
    this.hasLeft = false;
    return node;
  }

  /** A run may end in the current node. */
  addExit(): void {
    if (!this.hasLeft) this.link(this.tails[this.block], SINK);
    this.hasLeft = true;
  }

  /** The node that runs exactly when this instruction of the current block is reached. */
  nodeAt({ start }: Instruction): number {
    if (this.hasLeft) this.continueFrom([this.tails[this.block]], start);
    return this.tails[this.block];
  }

  /** The nodes for the true and the false arm of a `select` in the current block. */
  addChoice({ start }: Instruction, operand: string): number[] {
    const arms = [true, false].map((value) => this.addNode({ offset: start, guard: { operand, value } }));
    for (const arm of arms) this.link(this.tails[this.block], arm);
    this.continueFrom(arms, start);
    return arms;
  }

  /** Once all blocks are entered: the node that runs exactly when `block` takes one of these edges. */
  edgeNode(block: number, slots: number[]): number {
    const to = this.blocks[block].successors[slots[0]];
    if (this.edgesInto[to] === slots.length) return this.heads[to];
    const { of } = this.body.loops;
    const loop = (of[block]?.depth ?? 0) < (of[to]?.depth ?? 0) ? of[block] : of[to];
    const node = this.addNode({ block, loop, offset: terminatorOf(this.blocks[block]).end, slots });
    const nodes = this.edgeNodes.get(block) ?? [];
    for (const slot of slots) nodes[slot] = node;
    this.edgeNodes.set(block, nodes);
    this.link(node, this.heads[to]);
    return node;
  }

  finish(): void {
    this.link(SOURCE, this.heads[0]);
    this.blocks.forEach((block, index) => {
      const { successors } = block;
      const edgeNodes = this.edgeNodes.get(index);
      let leadsOn = false;
      successors.forEach((to, slot) => {
        if (isDeadEnd(this.blocks[to])) return;
        this.link(this.tails[index], edgeNodes?.[slot] ?? this.heads[to]);
        leadsOn = true;
      });
      const neverReturns = terminatorOf(block).opcode === 'invoke' && isDeadEnd(this.blocks[successors[0]]);
      if (!leadsOn || neverReturns) this.link(this.tails[index], SINK);
    });
  }

  private continueFrom(nodes: number[], offset: number): void {
    const next = (this.tails[this.block] = this.addNode({ offset }));
    for (const node of nodes) this.link(node, next);
    this.hasLeft = false;
  }

  private addNode(site: Partial<Site> & Pick<Site, 'offset'>): number {
    const { body, block, graph } = this;
    const node = graph.addNode({ body, block, loop: body.loops.of[block], ...site });
    if (this.isUnlinked) {
      graph.addEdge(SOURCE, node);
      graph.addEdge(node, SINK);
    }
    return node;
  }

  private link(from: number, to: number): void {
    if (!this.isUnlinked) this.graph.addEdge(from, to);
  }
}

/** No run gets to such a block, so a probe there would tell nothing. */
export function isDeadEnd({ instructions }: Block): boolean {
  return instructions[0].opcode === 'unreachable';
}
