/**
 * Where probes are kept, and the code that sets and reads them.
 *
 * Probes live in added mutable globals, in groups of six: probe `n` is bit `n % 6`, so its constant takes one
 * byte. A probe in a loop has a global of its own and is a plain store. The others of a group share a global,
 * which makes the module smaller.
 */
import { MincovError } from '../../errors.js';
import { Op } from '../binary/opcodes.js';
import { I32, NO_RESULT } from '../binary/types.js';
import { Writer } from '../binary/writer.js';

/** The limit of the JavaScript API, which all engines share. */
const MAX_GLOBALS = 1_000_000;
const GROUP = 6;
/** The reader assembles this many probes at a time into an `i32`. */
const WORD = 5 * GROUP;
/** It is cut into functions of this many words, which keeps each one small and its labels to one byte. */
const PART = 127;

export class ProbeStore {
  readonly probes: number;
  /** How many globals to add. */
  readonly globals: number;
  private readonly globalOf: Int32Array;
  private readonly isOwn: (probe: number) => boolean;

  constructor(isHot: boolean[], firstGlobal: number, path: string) {
    this.probes = isHot.length;
    const spare = MAX_GLOBALS - firstGlobal - Math.ceil(this.probes / GROUP);
    if (spare < 0) {
      const cause = `${path} needs ${this.probes} probes, more than its globals can hold`;
      throw new MincovError('too-large', `${cause}. Try --exits calls or --measure functions.`);
    }
    const hotOnesFit = isHot.filter(Boolean).length <= spare;
    this.isOwn = (probe) => hotOnesFit && isHot[probe];
    this.globalOf = new Int32Array(this.probes);
    let next = firstGlobal;
    for (let probe = 0, shared = -1; probe < this.probes; probe++) {
      if (probe % GROUP === 0) shared = -1;
      if (!this.isOwn(probe) && shared < 0) shared = next++;
      this.globalOf[probe] = this.isOwn(probe) ? next++ : shared;
    }
    this.globals = next - firstGlobal;
  }

  writeProbe(out: Writer, probe: number): void {
    const global = this.globalOf[probe];
    const bit = 1 << (probe % GROUP);
    if (this.isOwn(probe)) out.byte(Op.I32Const).constant(bit);
    else out.byte(Op.GlobalGet).unsigned(global).byte(Op.I32Const).constant(bit).byte(Op.I32Or);
    out.byte(Op.GlobalSet).unsigned(global);
  }

  /**
   * The instructions of functions from a probe's number to an `i32`, to be added from index `first` on.
   * The first answers 0 or 1, and calls the others for the word that holds the probe.
   */
  readerFunctions(first: number): Uint8Array[] {
    const words = Math.ceil(this.probes / WORD);
    const parts = Math.ceil(words / PART);
    const reader = new Writer();
    writeSwitch(reader, parts, WORD * PART, (part) => {
      reader.append([Op.LocalGet, 0]);
      writeOperation(reader, WORD * PART, Op.I32RemU);
      reader.byte(Op.Call).unsigned(first + 1 + part);
      reader.append([Op.LocalGet, 0]);
      writeOperation(reader, WORD, Op.I32RemU);
      writeOperation(reader.byte(Op.I32ShrU), 1, Op.I32And);
    });
    const partReaders = Array.from({ length: parts }, (_, part) => {
      const out = new Writer();
      const cases = Math.min(PART, words - part * PART);
      writeSwitch(out, cases, WORD, (word) => this.writeWord(out, (part * PART + word) * WORD));
      return out.bytes;
    });
    return [reader.bytes, ...partReaders];
  }

  private writeWord(out: Writer, firstProbe: number): void {
    out.append([Op.I32Const, 0]);
    for (let start = firstProbe + WORD - GROUP; start >= firstProbe; start -= GROUP) {
      for (const global of new Set(this.globalOf.subarray(start, start + GROUP))) {
        out.byte(Op.GlobalGet).unsigned(global).byte(Op.I32Or);
      }
      if (start > firstProbe) writeOperation(out, GROUP, Op.I32Shl);
    }
  }
}

export const ZEROED_GLOBAL = [I32, 1, Op.I32Const, 0, Op.End];

function writeOperation(out: Writer, operand: number, op: Op): void {
  out.byte(Op.I32Const).constant(operand).byte(op);
}

/** Returns the value of the case that the parameter, divided by `divisor`, selects; past the last case, 0. */
function writeSwitch(out: Writer, cases: number, divisor: number, writeCase: (index: number) => void): void {
  for (let label = 0; label <= cases; label++) out.append([Op.Block, NO_RESULT]);
  out.append([Op.LocalGet, 0]);
  writeOperation(out, divisor, Op.I32DivU);
  out.byte(Op.BrTable).unsigned(cases);
  for (let label = 0; label <= cases; label++) out.unsigned(label);
  for (let index = 0; index < cases; index++) {
    out.byte(Op.End);
    writeCase(index);
    out.byte(Op.Return);
  }
  out.append([Op.End, Op.I32Const, 0]);
}
