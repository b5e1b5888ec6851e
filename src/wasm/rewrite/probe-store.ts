/**
 * Where probes are kept, and the code that sets and reads them.
 *
 * Each probe has an added mutable global, and is a plain store to it. Probe `n` stores bit `n % 6`: that
 * constant takes one byte, and a group of six is read back with nothing but `or`. Where globals run short, a
 * group shares one. That is smaller, but setting a bit costs over twice the time of a store.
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
  private readonly firstGlobal: number;
  private readonly probesPerGlobal: number;

  constructor(probes: number, firstGlobal: number, path: string) {
    this.probes = probes;
    this.firstGlobal = firstGlobal;
    this.probesPerGlobal = firstGlobal + probes <= MAX_GLOBALS ? 1 : GROUP;
    this.globals = Math.ceil(probes / this.probesPerGlobal);
    if (firstGlobal + this.globals > MAX_GLOBALS) {
      const cause = `${path} needs ${probes} probes, more than its globals can hold`;
      throw new MincovError('too-large', `${cause}. Try --exits calls or --measure functions.`);
    }
  }

  writeProbe(out: Writer, probe: number): void {
    const global = this.globalOf(probe);
    out.byte(Op.I32Const).constant(1 << (probe % GROUP));
    if (this.probesPerGlobal > 1) out.byte(Op.GlobalGet).unsigned(global).byte(Op.I32Or);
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

  private globalOf(probe: number): number {
    return this.firstGlobal + Math.floor(probe / this.probesPerGlobal);
  }

  private writeWord(out: Writer, firstProbe: number): void {
    out.append([Op.I32Const, 0]);
    for (let start = firstProbe + WORD - GROUP; start >= firstProbe; start -= GROUP) {
      const end = Math.min(start + GROUP, this.probes);
      for (let probe = start; probe < end; probe += this.probesPerGlobal) {
        out.byte(Op.GlobalGet).unsigned(this.globalOf(probe)).byte(Op.I32Or);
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
