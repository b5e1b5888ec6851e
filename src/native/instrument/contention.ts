/**
 * Which probes read their byte before they store to it. Threads that keep storing to one cache line slow each
 * other down many times over, while reading it costs them nothing but one more instruction.
 */
import { buildAdjacency } from '../../graph/adjacency.js';
import { createWorkspace, dominates, dominatorTree, type DominatorTree } from '../../graph/dominators.js';
import type { Block } from '../../llvm/ir.js';
import { isCall, textOf } from '../../llvm/operands.js';
import type { Unit } from './unit.js';
import type { Loop } from './loops.js';
import type { Body, Site } from './unit-graph.js';

/** POSIX and C11 threads, `std::thread`, OpenMP and libuv. */
const STARTS_THREADS =
  /^(pthread_create|thrd_create|__kmpc_fork_call|uv_thread_create|uv_queue_work|napi_create_async_work)$|_M_start_thread/;
const SHARED_ACCESS = /^(\S+ = )?((load|store) (atomic|volatile)|atomicrmw|cmpxchg|fence) /;

interface LoopTraits {
  /** The loops that hold a call which may not return. */
  calling: Set<Loop>;
  /** The loops that touch what another thread or a signal handler may. */
  sharing: Set<Loop>;
  /** The loops that have a way out. */
  ending: Set<Loop>;
  dominators: DominatorTree;
}

export class Contention {
  private readonly hasThreads: boolean;
  private readonly traits = new Map<Body, LoopTraits>();

  constructor(
    private readonly unit: Unit,
    threads: boolean,
  ) {
    // Rust's tests run on threads.
    const isRust = [...unit.entries.keys()].some((subprogram) => subprogram.isRust);
    this.hasThreads =
      threads || isRust || [...unit.module.functions.keys()].some((name) => STARTS_THREADS.test(name));
  }

  /** Without a sign of threads, only a tight loop pays for the test: another unit may run it on several. */
  testsFirst(site: Site): boolean {
    const { body, loop } = site;
    if (!loop) return this.hasThreads;
    const traits = this.traits.get(body) ?? this.findTraits(body);
    this.traits.set(body, traits);
    if (traits.calling.has(loop)) return this.hasThreads;
    return !this.leavesLoop(site, loop, traits);
  }

  /**
   * The optimiser moves a store that every round makes out of the loop, and can then still vectorise it. It
   * may move it to the end, though, which will not do for a loop that waits or never ends.
   */
  private leavesLoop({ body, block, slots, guard }: Site, loop: Loop, traits: LoopTraits): boolean {
    const { stage, exits } = this.unit;
    if (stage !== 'source' || exits === 'anywhere' || /\boptnone\b/.test(body.attributes)) return false;
    if (slots || guard || traits.sharing.has(loop) || !traits.ending.has(loop)) return false;
    return loop.latches.every((latch) => dominates(traits.dominators, block, latch));
  }

  private findTraits({ definition: { blocks }, loops }: Body): LoopTraits {
    const { module, callees } = this.unit;
    const [calling, sharing, ending] = [new Set<Loop>(), new Set<Loop>(), new Set<Loop>()];
    blocks.forEach(({ instructions, successors }, index) => {
      const loop = loops.of[index];
      if (!loop) return;
      if (successors.some((to) => loops.of[to] !== loop && loops.of[to]?.parent !== loop)) ending.add(loop);
      if (calling.has(loop)) return;
      for (const instruction of instructions) {
        const text = textOf(module, instruction);
        if (isCall(instruction) && !callees.alwaysReturns(text)) calling.add(loop);
        else if (SHARED_ACCESS.test(text)) sharing.add(loop);
      }
    });
    for (const loop of loops.all)
      for (const set of [calling, sharing]) if (loop.parent && set.has(loop)) set.add(loop.parent);
    return { calling, sharing, ending, dominators: dominatorsOf(blocks) };
  }
}

function dominatorsOf(blocks: Block[]): DominatorTree {
  const from = blocks.flatMap(({ successors }, index) => successors.map(() => index));
  const to = blocks.flatMap(({ successors }) => successors);
  const { length } = blocks;
  return dominatorTree(
    0,
    buildAdjacency(length, [from, to]),
    buildAdjacency(length, [to, from]),
    createWorkspace(length),
  );
}
