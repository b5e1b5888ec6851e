import { Decoder } from '../binary/decoder.js';
import type { Body } from '../binary/module.js';
import { Effect, Op } from '../binary/opcodes.js';
import type { Input } from '../binary/reader.js';

/** Which locals each loop of a function assigns. */
export class LoopWrites {
  /** By the offset of a `loop`. */
  private readonly ends = new Map<number, number>();
  /** By local: the offsets of its assignments that are still ahead, the nearest last. */
  private readonly writes = new Map<number, number[]>();

  constructor(input: Input, body: Body) {
    const code = new Decoder(input, body);
    const open: number[] = [];
    for (code.skipLocals(); !code.done;) {
      code.next();
      const { op, offset, index } = code;
      if (op === Op.LocalSet || op === Op.LocalTee) {
        if (!this.writes.get(index)?.push(offset)) this.writes.set(index, [offset]);
      } else if (op === Op.End || op === Op.Delegate) {
        const start = open.pop()!;
        if (code.bytes[start] === Op.Loop) this.ends.set(start, offset);
      } else if (opensFrame(code)) {
        open.push(offset);
      }
    }
    for (const offsets of this.writes.values()) offsets.reverse();
  }

  /** Ask in the order of the code. */
  assigns(loop: number, local: number): boolean {
    const offsets = this.writes.get(local) ?? [];
    while (offsets.at(-1)! < loop) offsets.pop();
    return offsets.at(-1)! < (this.ends.get(loop) ?? Infinity);
  }
}

function opensFrame({ op, effect }: Decoder): boolean {
  return effect === Effect.If || op === Op.Block || op === Op.Loop || op === Op.Try || op === Op.TryTable;
}
