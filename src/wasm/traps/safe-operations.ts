/** Finds the loads, stores and divisions of a function that cannot trap, in one pass over its structure. */
import { Decoder } from '../binary/decoder.js';
import type { Body, WasmModule } from '../binary/module.js';
import { Effect, Op } from '../binary/opcodes.js';
import { meet, type Reaches } from './known-reach.js';
import { LoopWrites } from './loop-writes.js';
import { StraightCode } from './straight-code.js';

interface Frame {
  isLoop: boolean;
  /** What holds on every way to its `end` so far. */
  arriving: Reaches;
  /** For an `if`: what holds if the condition is false. */
  skipping?: Reaches;
}

/** Returns their offsets. */
export function findSafeOperations({ input, leastMemory }: WasmModule, body: Body): Set<number> {
  const safe = new Set<number>();
  const code = new Decoder(input, body);
  const straight = new StraightCode(leastMemory);
  const frames: Frame[] = [{ isLoop: false, arriving: undefined }];
  let loops: LoopWrites | undefined;
  for (code.skipLocals(); frames.length > 0;) {
    code.next();
    if (code.effect <= Effect.Call) {
      if (straight.step(code)) safe.add(code.offset);
      continue;
    }
    straight.forgetStack();
    const { reaches } = straight;
    if (code.op === Op.Loop && reaches?.size) {
      loops ??= new LoopWrites(input, body);
      for (const local of reaches.keys()) if (loops.assigns(code.offset, local)) reaches.delete(local);
    }
    straight.reaches = afterControl(code, frames, reaches);
  }
  return safe;
}

/** Nothing is taken to hold in a handler. */
function afterControl({ op, effect, labels }: Decoder, frames: Frame[], reaches: Reaches): Reaches {
  const frame = frames.at(-1)!;
  if (effect === Effect.Leave || effect === Effect.Throw) return undefined;
  if (effect === Effect.Jump || effect === Effect.MayJump) {
    branchTo(labels, frames, reaches);
    return effect === Effect.Jump ? undefined : reaches;
  }
  if (op === Op.End || op === Op.Delegate)
    return meet(meet(frames.pop()!.arriving ?? reaches, reaches), frame.skipping);
  if (op === Op.Else || op === Op.Catch || op === Op.CatchAll) {
    const next = op === Op.Else ? frame.skipping : new Map();
    Object.assign(frame, { arriving: meet(frame.arriving, reaches), skipping: undefined });
    return next;
  }
  if (op === Op.TryTable) branchTo(labels, frames, new Map());
  const skipping = op === Op.If ? meet(undefined, reaches) : undefined;
  frames.push({ isLoop: op === Op.Loop, arriving: undefined, skipping });
  return reaches;
}

/** What holds at the head of a loop concerns only locals that the loop leaves alone. */
function branchTo(labels: number[], frames: Frame[], reaches: Reaches): void {
  for (const label of labels) {
    const target = frames[frames.length - 1 - label] as Frame | undefined;
    if (target && !target.isLoop) target.arriving = meet(target.arriving, reaches);
  }
}
