import { Effect, Immediates, type Opcode, PLAIN, PREFIXED } from './opcodes.js';
import { hex, Reader } from './reader.js';
import { skipBlockType, skipHeapType, skipValueType, skipValueTypes } from './types.js';

const NAMES_A_MEMORY = 0x40;
const CLAUSE = { firstCatchAll: 2, last: 3 };

/** Reads instructions one at a time. Its fields describe the last one, so that decoding allocates nothing. */
export class Decoder extends Reader {
  offset = 0;
  /** The first byte of the opcode. */
  op = 0;
  effect = Effect.None;
  /** The first immediate, where that is an index or a constant; for a memory access, its offset. */
  index = 0;
  /** Whether a memory access says which memory it is for. */
  namesMemory = false;
  /** Where a branch or the handlers of a `try_table` lead, as relative depths. */
  labels: number[] = [];
  /** Whether a `try_table` has a handler for every exception. */
  catchesAll = false;

  skipLocals(): void {
    for (let left = this.count(); left > 0; left--) {
      this.unsigned();
      skipValueType(this);
    }
  }

  next(): void {
    this.offset = this.at;
    this.op = this.byte();
    const opcode = PLAIN[this.op] ?? this.readPrefixed();
    if (opcode.isRecent) this.input.isRecent = true;
    this.effect = opcode.effect;
    this.readImmediates(opcode.immediates);
  }

  private readPrefixed(): Opcode {
    const family = PREFIXED[this.op];
    if (!family) this.fail(`unknown opcode ${hex(this.op)}`, this.offset);
    const code = this.unsigned();
    return family[code] ?? this.fail(`unknown opcode ${hex(this.op)} ${hex(code)}`, this.offset);
  }

  private readImmediates(immediates: Immediates): void {
    switch (immediates) {
      case Immediates.None:
        return;
      case Immediates.Number:
        this.index = this.unsigned();
        return;
      case Immediates.Signed:
        this.index = this.signed();
        return;
      case Immediates.TwoNumbers:
        this.index = this.unsigned();
        this.unsigned();
        return;
      case Immediates.Label:
        return this.readLabels(1);
      case Immediates.LabelTable:
        return this.readLabels(this.count() + 1);
      case Immediates.BlockType:
        return skipBlockType(this);
      case Immediates.CatchTable:
        return this.readCatchTable();
      case Immediates.ValueTypes:
        return skipValueTypes(this);
      case Immediates.HeapType:
        return skipHeapType(this);
      case Immediates.Cast:
        return this.readCast();
      case Immediates.Address:
        return this.readAddress();
      case Immediates.AddressAndLane:
        this.readAddress();
        return this.skip(1);
      case Immediates.OneByte:
        return this.skip(1);
      case Immediates.FourBytes:
        return this.skip(4);
      case Immediates.EightBytes:
        return this.skip(8);
      case Immediates.SixteenBytes:
        return this.skip(16);
    }
  }

  private readLabels(count: number): void {
    this.labels.length = count;
    for (let at = 0; at < count; at++) this.labels[at] = this.unsigned();
  }

  private readCatchTable(): void {
    skipBlockType(this);
    this.labels = [];
    this.catchesAll = false;
    for (let left = this.count(); left > 0; left--) {
      const clause = this.byte();
      if (clause > CLAUSE.last) this.fail(`unknown kind of handler ${hex(clause)}`, this.at - 1);
      if (clause < CLAUSE.firstCatchAll) this.unsigned();
      const label = this.unsigned();
      if (!this.catchesAll) this.labels.push(label);
      if (clause >= CLAUSE.firstCatchAll) this.catchesAll = true;
    }
  }

  private readCast(): void {
    this.byte();
    this.readLabels(1);
    skipHeapType(this);
    skipHeapType(this);
  }

  private readAddress(): void {
    const flags = this.unsigned();
    if (flags >= 2 * NAMES_A_MEMORY) this.fail(`unknown kind of memory access ${hex(flags)}`, this.offset);
    this.namesMemory = (flags & NAMES_A_MEMORY) !== 0;
    if (this.namesMemory) {
      this.input.isRecent = true;
      this.unsigned();
    }
    this.index = this.unsigned();
  }
}
