/** Routes jumps and exceptions through the statements that enclose them, within one function. */
import type { Exits } from '../../data/plan.js';
import { SINK } from '../../graph/placement.js';
import { Hazard, MILDEST_EXIT } from '../may-throw.js';
import { NOWHERE } from './flow.js';
import type { Flow } from './flow.js';

/** A `catch` or `finally` block. */
export interface Handler {
  entry: number;
  /** Its place among the frames. */
  depth: number;
  isThrownTo: boolean;
  /** For `finally` only: the depths that jumps through it are bound for. */
  heldJumps: Set<number> | undefined;
}

type Frame =
  | { kind: 'break' | 'continue'; target: number; label: string | undefined }
  | { kind: 'handler'; handler: Handler }
  /** Code that runs on the way out: closing an iterator, or disposing of a resource. */
  | { kind: 'cleanup'; hazard: Hazard };

/** The depth that `return` is bound for. */
const OUTSIDE = -1;

export class Control {
  loopDepth = 0;
  private readonly frames: Frame[] = [];
  /** Per frame: the handler in force outside it. */
  private readonly outerHandlers: (Handler | undefined)[] = [];
  private handler: Handler | undefined;
  /** The node whose ways out were added last, to add them once. */
  private lastExit = NOWHERE;
  private readonly flow: Flow;
  private readonly mildestExit: Hazard;

  constructor(flow: Flow, exits: Exits) {
    this.flow = flow;
    this.mildestExit = MILDEST_EXIT[exits];
  }

  /** The edge to the sink stands even inside `try`: `process.exit` skips every handler. */
  mayThrow(hazard: Hazard): void {
    const { flow } = this;
    if (hazard >= this.mildestExit) {
      if (this.lastExit === flow.current) return;
      this.lastExit = flow.current;
      this.reachHandler(this.handler);
      flow.branchTo(SINK);
    } else if (hazard === Hazard.Call) {
      this.reachHandler(this.handler);
    }
  }

  /** Whether `mayThrow` would add nothing here, so that there is no need to find out if the hazard is real. */
  allowsFor(hazard: Hazard): boolean {
    return hazard >= this.mildestExit ? this.lastExit === this.flow.current : hazard !== Hazard.Call;
  }

  pushTarget(kind: 'break' | 'continue', target: number, label?: string): void {
    this.push({ kind, target, label });
  }

  pushCleanup(hazard: Hazard): void {
    this.push({ kind: 'cleanup', hazard });
  }

  pushHandler(kind: 'catch' | 'finally'): Handler {
    const heldJumps = kind === 'finally' ? new Set<number>() : undefined;
    const handler = { entry: this.flow.join(), depth: this.frames.length, isThrownTo: false, heldJumps };
    this.push({ kind: 'handler', handler });
    this.handler = handler;
    // Even where the model sees no throw, a handler must not pass for dead code.
    this.reachHandler(handler);
    return handler;
  }

  pop(): void {
    this.frames.pop();
    this.handler = this.outerHandlers.pop();
    this.lastExit = NOWHERE;
  }

  break(label: string | undefined): void {
    this.branchOut(this.findTarget('break', label));
    this.flow.moveTo(NOWHERE);
  }

  continue(label: string | undefined): void {
    const labelled = label === undefined ? undefined : this.findTarget('break', label);
    const isItsLoop = (frame: Frame, depth: number): boolean =>
      frame.kind === 'continue' && depth > labelled!;
    this.branchOut(
      labelled === undefined ? this.findTarget('continue', label) : this.frames.findIndex(isItsLoop),
    );
    this.flow.moveTo(NOWHERE);
  }

  return(): void {
    this.mayReturn();
    this.flow.moveTo(NOWHERE);
  }

  /** A generator's caller may make it return at a `yield`, which runs `finally` blocks but no `catch`. */
  mayReturn(): void {
    this.branchOut(OUTSIDE);
  }

  throw(): void {
    this.branchToThrow();
    this.flow.moveTo(NOWHERE);
  }

  /** At the end of a `finally` block, goes on with whatever entered it. */
  resume({ heldJumps, isThrownTo }: Handler): void {
    for (const depth of heldJumps ?? []) this.branchOut(depth);
    if (isThrownTo) this.branchToThrow();
  }

  private push(frame: Frame): void {
    this.frames.push(frame);
    this.outerHandlers.push(this.handler);
    this.lastExit = NOWHERE;
  }

  /** A jump with no target is an early error, which the engine reports. */
  private findTarget(kind: 'break' | 'continue', label: string | undefined): number {
    return this.frames.findLastIndex((frame) => frame.kind === kind && frame.label === label);
  }

  private reachHandler(handler: Handler | undefined): void {
    if (!handler) return;
    handler.isThrownTo = true;
    this.flow.branchTo(handler.entry);
  }

  private branchToThrow(): void {
    const { handler } = this;
    if (!handler) return this.flow.branchTo(SINK);
    for (let depth = this.frames.length - 1; depth > handler.depth; depth--) this.runCleanup(depth);
    this.reachHandler(handler);
  }

  private branchOut(goal: number): void {
    for (let depth = this.frames.length - 1; depth > goal; depth--) {
      const frame = this.frames[depth];
      if (frame.kind === 'handler' && frame.handler.heldJumps) {
        frame.handler.heldJumps.add(goal);
        return this.flow.branchTo(frame.handler.entry);
      }
      this.runCleanup(depth);
    }
    const frame = goal === OUTSIDE ? undefined : this.frames[goal];
    this.flow.branchTo(frame && 'target' in frame ? frame.target : SINK);
  }

  private runCleanup(depth: number): void {
    const frame = this.frames[depth];
    if (frame.kind !== 'cleanup') return;
    const inner = this.handler;
    this.handler = this.outerHandlers[depth];
    this.lastExit = NOWHERE;
    this.mayThrow(frame.hazard);
    this.handler = inner;
    this.lastExit = NOWHERE;
  }
}
