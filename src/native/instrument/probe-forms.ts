/** Chooses the form of each probe. */
import type { Block, IrFunction } from '../../llvm/ir.js';
import { calleeOf, isCall, textOf } from '../../llvm/operands.js';
import { LoopTraits } from './loop-traits.js';
import type { Unit } from './unit.js';
import type { Body, Site } from './unit-graph.js';

/**
 * - `plain`: a store, which the optimiser may move to the start or the end of a loop.
 * - `pinned`: a store that stays where it is, since the end of a loop may never come.
 * - `tested`: stores only if the byte is still 0. Threads that keep storing to one cache line slow each other
 *   down many times over, while reading it costs one more instruction.
 */
export type Form = 'plain' | 'pinned' | 'tested';

/** POSIX and C11 threads, `std::thread`, OpenMP, libuv and Node-API. */
const STARTS_THREADS =
  /^(pthread_create|thrd_create|__kmpc_fork_call|uv_thread_create|uv_queue_work|napi_create_async_work)$|_M_start_thread/;

export class ProbeForms {
  private readonly hasThreads: boolean;
  private readonly traits = new Map<Body, LoopTraits>();
  /** The functions that may be inlined into a loop that waits. */
  private readonly calledWhileWaiting = new Set<IrFunction>();

  constructor(
    private readonly unit: Unit,
    threads: boolean,
  ) {
    // Rust's tests run on threads.
    const isRust = [...unit.entries.keys()].some((subprogram) => subprogram.isRust);
    this.hasThreads =
      threads || isRust || [...unit.module.functions.keys()].some((name) => STARTS_THREADS.test(name));
    if (this.hasThreads) return;
    for (const body of unit.bodies) if (body.loops.all.length > 0) this.addLoops(body);
    for (const { blocks } of this.calledWhileWaiting) for (const block of blocks) this.addCallees(block);
  }

  formOf(site: Site): Form {
    if (this.hasThreads) return 'tested';
    const { body, loop, block, slots, guard } = site;
    const traits = this.traits.get(body);
    const isWaiting = this.calledWhileWaiting.has(body.definition) || (loop && traits!.waiting.has(loop));
    if (!loop || traits!.calling.has(loop)) return isWaiting ? 'pinned' : 'plain';
    // Another unit may run a tight loop on several threads. A store that leaves it lets it be vectorised, though.
    const mayLeave = this.isOptimisedLater(body) && !isWaiting && !slots && !guard;
    return mayLeave && traits!.runsEveryRound(block, loop) ? 'plain' : 'tested';
  }

  private isOptimisedLater({ attributes }: Body): boolean {
    return this.unit.stage === 'source' && this.unit.exits !== 'anywhere' && !/\boptnone\b/.test(attributes);
  }

  private addLoops(body: Body): void {
    const traits = new LoopTraits(this.unit, body);
    this.traits.set(body, traits);
    if (traits.waiting.size === 0 || !this.isOptimisedLater(body)) return;
    body.loops.of.forEach((loop, block) => {
      if (loop && traits.waiting.has(loop)) this.addCallees(body.definition.blocks[block]);
    });
  }

  private addCallees({ instructions }: Block): void {
    const { module } = this.unit;
    for (const instruction of instructions) {
      const callee = isCall(instruction) && module.functions.get(calleeOf(textOf(module, instruction)) ?? '');
      if (callee) this.calledWhileWaiting.add(callee);
    }
  }
}
