/**
 * Builds a function's graph in one pass over its instructions.
 *
 * A block opens at the first instruction that does something, so a stretch of markers (`block`, `end` …) is
 * no block, and neither is dead code. Until then the edges that lead there wait in `pending`.
 */
import type { Exits } from '../../data/plan.js';
import { SOURCE } from '../../graph/placement.js';
import type { Decoder } from '../binary/decoder.js';
import { Effect, Op } from '../binary/opcodes.js';
import type { Budget } from './budget.js';
import { type Frame, merge, newFrame } from './frames.js';
import type { ItemCursor } from './item-cursor.js';
import type { ModuleGraph } from './module-graph.js';

export interface FlowContext {
  graph: ModuleGraph;
  exits: Exits;
  cursor: ItemCursor;
  budget: Budget;
}

const NO_BLOCK = -1;

export class FunctionFlow {
  private readonly code: Decoder;
  private readonly context: FlowContext;
  private readonly graph: ModuleGraph;
  private readonly safe: Set<number> | undefined;
  private readonly entry: number;
  private readonly frames: Frame[] = [newFrame(Op.Block)];
  private pending: number[];
  private current = NO_BLOCK;
  /** Whether a run may leave the current block before the instruction at hand. */
  private mayHaveLeft = false;
  private lastExit = NO_BLOCK;
  /** If the next block is the head of a loop: the outermost loop that it heads. */
  private enteredLoop: Frame | undefined;

  /** `code` is at the start of a body. `safe` has the offsets of instructions that cannot trap after all. */
  constructor(code: Decoder, context: FlowContext, safe?: Set<number>) {
    this.safe = safe;
    this.code = code;
    this.context = context;
    this.graph = context.graph;
    this.entry = this.graph.nodes;
    this.pending = [this.graph.addEdge(SOURCE)];
  }

  build(): void {
    const { code, frames } = this;
    code.skipLocals();
    this.context.cursor.enterLocals(this.entry, code.at);
    while (frames.length > 0) {
      code.next();
      if (code.effect === Effect.Marker) this.marker();
      else this.instruction();
    }
    code.expectEnd('a function');
  }

  private instruction(): void {
    const { effect } = this.code;
    const isLive = this.reachInstruction();
    if (effect === Effect.If) return this.openIf(isLive);
    if (!isLive) return;
    switch (effect) {
      case Effect.MayTrap:
        if (this.context.exits === 'anywhere' && !this.safe?.has(this.code.offset))
          this.mayExit(this.current);
        break;
      case Effect.Call:
        if (this.context.exits !== 'explicit') this.mayExit(this.current);
        this.mayThrow();
        break;
      case Effect.Throw:
      case Effect.Leave:
        if (effect === Effect.Throw) this.mayThrow();
        this.mayExit(this.current);
        this.current = NO_BLOCK;
        break;
      case Effect.Jump:
      case Effect.MayJump:
        this.jump();
    }
  }

  private jump(): void {
    const { op, labels } = this.code;
    const block = this.current;
    if (op === Op.BrTable) {
      const edgeTo = new Map<number, number>();
      for (const label of new Set(labels)) edgeTo.set(label, this.branch(block, this.frameAt(label)));
      this.noteFork(
        block,
        labels.map((label) => edgeTo.get(label)!),
      );
    } else if (op === Op.Br) {
      this.graph.onward[block] = this.branch(block, this.frameAt(labels[0]));
    } else {
      const [taken, passed] = [this.branch(block, this.frameAt(labels[0])), this.graph.addEdge(block)];
      this.pending.push(passed);
      if (op === Op.BrIf) this.noteFork(block, [passed, taken]);
    }
    this.current = NO_BLOCK;
  }

  private noteFork(block: number, edges: number[]): void {
    this.graph.forks?.set(block, { block, offset: this.code.offset, edges });
  }

  /** Makes `current` the block of the instruction at hand. Returns false for dead code. */
  private reachInstruction(): boolean {
    const { offset } = this.code;
    const { cursor } = this.context;
    if (this.current === NO_BLOCK) {
      if (this.pending.length === 0) return false;
      this.openBlock();
      cursor.enterBlock(this.current, offset);
    } else if (offset >= cursor.nextStart && cursor.advance(offset)) {
      // A line after a possible exit may not run though the block began, so it starts a block.
      if (this.mayHaveLeft) {
        this.closeBlock();
        this.openBlock();
      }
      cursor.assign(this.current);
    }
    return true;
  }

  private marker(): void {
    const { op } = this.code;
    if (op === Op.Block || op === Op.Try) this.openFrame(op);
    else if (op === Op.Loop) this.openLoop();
    else if (op === Op.TryTable) this.openTryTable();
    else if (op === Op.Else) this.openElse();
    else if (op === Op.Catch || op === Op.CatchAll) this.openHandler();
    else this.closeFrame();
  }

  private openFrame(op: Op): Frame {
    const frame = newFrame(op, this.frames.at(-1));
    this.frames.push(frame);
    return frame;
  }

  private openIf(isLive: boolean): void {
    const frame = this.openFrame(Op.If);
    if (!isLive) return;
    const [skipped, entered] = [this.graph.addEdge(this.current), this.graph.addEdge(this.current)];
    frame.skips.push(skipped);
    this.pending.push(entered);
    this.noteFork(this.current, [skipped, entered]);
    this.current = NO_BLOCK;
  }

  private openLoop(): void {
    this.closeBlock();
    const loop = Object.assign(this.openFrame(Op.Loop), {
      loopHeader: this.graph.nodes,
      offset: this.code.offset,
    });
    if (this.pending.length > 0) this.enteredLoop ??= loop;
  }

  private openTryTable(): void {
    const handlers = this.code.labels.map((label) => this.frameAt(label));
    Object.assign(this.openFrame(Op.TryTable), { handlers, catchesAll: this.code.catchesAll });
  }

  private openElse(): void {
    const frame = this.nextArm(Op.If);
    this.pending = frame.skips;
    frame.skips = [];
  }

  private openHandler(): void {
    const frame = this.nextArm(Op.Try);
    frame.catcher = this.frameAt(1).catcher;
    frame.catchesAll ||= this.code.op === Op.CatchAll;
    this.context.budget.spend(frame.throwers.length, 'exception handlers');
    this.pending = frame.throwers.map((block) => this.graph.addEdge(block));
  }

  /** Ends an arm of an `if` or a `try`: it goes on after the construct. */
  private nextArm(expected: Op): Frame {
    const frame = this.frameAt(0);
    if (frame.op !== expected) this.code.fail('`else` or `catch` is out of place', this.code.offset);
    this.closeAtJoin();
    frame.arrivals = merge(frame.arrivals, this.pending);
    return frame;
  }

  private closeFrame(): void {
    if (this.frames.length === 1) return this.closeFunction();
    const frame = this.frames.pop()!;
    if (frame === this.enteredLoop) this.closeEmptyLoop();
    if (frame.throwers.length > 0) this.dispatchExceptions(frame);
    const arrivals = merge(frame.arrivals, frame.skips);
    if (arrivals.length === 0) return;
    this.closeAtJoin();
    this.pending = merge(this.pending, arrivals);
  }

  private closeEmptyLoop(): void {
    for (const edge of this.pending) this.mayBeInterrupted(this.graph.from[edge]);
    this.enteredLoop = undefined;
  }

  /** Edges lead to `SINK` until they are told otherwise, so those that still wait need nothing more. */
  private closeFunction(): void {
    const { arrivals } = this.frames[0];
    if (arrivals.length > 0) this.closeBlock();
    this.pending = merge(this.pending, arrivals);
    // The last `end` is an implicit return, which may have a line of its own.
    const { cursor } = this.context;
    const isEmpty = this.graph.nodes === this.entry;
    cursor.skipTo(this.code.offset);
    if (isEmpty || cursor.nextStart === this.code.offset) this.reachInstruction();
    if (this.current !== NO_BLOCK) this.mayExit(this.current);
    this.frames.pop();
  }

  private dispatchExceptions({ throwers, handlers, catchesAll }: Frame): void {
    this.context.budget.spend(throwers.length * handlers.length, 'exception handlers');
    for (const handler of handlers) for (const block of throwers) this.branch(block, handler);
    const { catcher } = this.frameAt(this.code.op === Op.Delegate ? this.code.index : 0);
    if (catcher && !catchesAll) catcher.throwers = merge(catcher.throwers, throwers);
  }

  private branch(block: number, target: Frame): number {
    if (target.op === Op.Loop) {
      this.mayBeInterrupted(block);
      return this.graph.addEdge(block, target.loopHeader);
    }
    const edge = this.graph.addEdge(block);
    target.arrivals.push(edge);
    return edge;
  }

  private mayThrow(): void {
    const { catcher } = this.frameAt(0);
    if (!catcher) return;
    this.mayHaveLeft = true;
    if (catcher.throwers.at(-1) !== this.current) catcher.throwers.push(this.current);
  }

  private mayExit(block: number): void {
    if (block === this.current) this.mayHaveLeft = true;
    if (block !== this.lastExit) this.graph.addEdge(block);
    this.lastExit = block;
  }

  /** An engine stops a run at the head of a loop, when a timeout or a signal asks it to. */
  private mayBeInterrupted(block: number): void {
    if (this.context.exits === 'anywhere' && block !== SOURCE) this.mayExit(block);
  }

  private frameAt(label: number): Frame {
    const frame = this.frames[this.frames.length - 1 - label] as Frame | undefined;
    return frame ?? this.code.fail(`label ${label} does not exist`, this.code.offset);
  }

  private openBlock(): void {
    this.current = this.graph.addBlock(this.code.offset, this.frameAt(0).loopDepth);
    this.mayHaveLeft = false;
    for (const edge of this.pending) this.graph.to[edge] = this.current;
    this.pending = [];
    if (!this.enteredLoop) return;
    // A loop that was entered has begun its first block, so one probe before the loop serves every turn.
    this.graph.hoist(this.current, this.enteredLoop.offset, this.enteredLoop.loopDepth - 1);
    this.mayBeInterrupted(this.current);
    this.enteredLoop = undefined;
  }

  private closeAtJoin(): void {
    this.closeBlock();
    this.context.cursor.skipTo(this.code.at);
  }

  private closeBlock(): void {
    if (this.current !== NO_BLOCK)
      this.pending.push((this.graph.onward[this.current] = this.graph.addEdge(this.current)));
    this.current = NO_BLOCK;
  }
}
