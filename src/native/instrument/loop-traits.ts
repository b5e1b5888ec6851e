/** What the loops of a function do, as far as that decides the form of their probes. */
import { buildAdjacency } from '../../graph/adjacency.js';
import { createWorkspace, dominates, dominatorTree, type DominatorTree } from '../../graph/dominators.js';
import type { Block } from '../../llvm/ir.js';
import { isCall, textOf } from '../../llvm/operands.js';
import type { Loop } from './loops.js';
import type { Unit } from './unit.js';
import type { Body } from './unit-graph.js';

const SHARED_ACCESS = /^(\S+ = )?((load|store) (atomic|volatile)|atomicrmw|cmpxchg|fence) /;

export class LoopTraits {
  /** The loops that hold a call which may not return. */
  readonly calling = new Set<Loop>();
  /** The loops that may well never end: all but a plain `for`, outside any other such loop. */
  readonly waiting = new Set<Loop>();
  private readonly blocks: Block[];
  private dominators: DominatorTree | undefined;

  constructor({ module, callees }: Unit, { definition, loops }: Body) {
    const { calling, waiting } = this;
    const counted = new Set<Loop>();
    this.blocks = definition.blocks;
    this.blocks.forEach(({ name, instructions }, index) => {
      const loop = loops.of[index];
      if (!loop) return;
      // Clang has this block only for a `for` with a condition.
      if (name.startsWith('for.body')) counted.add(loop);
      for (const instruction of instructions) {
        const text = textOf(module, instruction);
        if (isCall(instruction) && !calling.has(loop) && !callees.alwaysReturns(text)) calling.add(loop);
        else if (SHARED_ACCESS.test(text)) waiting.add(loop);
      }
    });
    for (const loop of loops.all) {
      for (const set of [calling, waiting]) if (loop.parent && set.has(loop)) set.add(loop.parent);
    }
    for (const loop of loops.all.toReversed()) {
      if (!counted.has(loop) || (loop.parent && waiting.has(loop.parent))) waiting.add(loop);
    }
  }

  runsEveryRound(block: number, { latches }: Loop): boolean {
    const dominators = (this.dominators ??= dominatorsOf(this.blocks));
    return latches.every((latch) => dominates(dominators, block, latch));
  }
}

function dominatorsOf(blocks: Block[]): DominatorTree {
  const from = blocks.flatMap(({ successors }, index) => successors.map(() => index));
  const to = blocks.flatMap(({ successors }) => successors);
  const { length } = blocks;
  const [successors, predecessors] = [buildAdjacency(length, [from, to]), buildAdjacency(length, [to, from])];
  return dominatorTree(0, successors, predecessors, createWorkspace(length));
}
