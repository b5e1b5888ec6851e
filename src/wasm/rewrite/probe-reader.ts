/**
 * The functions that read probes back. Only a constant can name a global, so each one appears in their code.
 * Passing a word's globals to one *packer* costs no byte beyond that.
 */
import { Op } from '../binary/opcodes.js';
import { FUNCTION_TYPE, I32, NO_RESULT } from '../binary/types.js';
import { Writer } from '../binary/writer.js';
import { type ProbeStore, WORD } from './probe-store.js';

export interface AddedFunction {
  type: number[];
  instructions: Uint8Array;
}

/** One function reads this many words, which keeps it small and its labels to one byte. */
const PART = 127;
const FROM_PROBE = [FUNCTION_TYPE, 1, I32, 1, I32];

/** To be added from index `first` on. The first takes a probe's number, and answers 0 or 1. */
export function readerFunctions(store: ProbeStore, first: number): AddedFunction[] {
  const [packer, firstPart] = [first + 1, first + 2];
  const width = Math.min(WORD, store.probes);
  const words = Math.ceil(store.probes / WORD);
  const parts = Array.from({ length: Math.ceil(words / PART) }, (_, part) =>
    switchOnProbe(Math.min(PART, words - part * PART), WORD, (out, word) => {
      const start = (part * PART + word) * WORD;
      if (store.isShared) return void out.byte(Op.GlobalGet).unsigned(store.globalOf(start));
      for (let probe = start; probe < start + width; probe++) {
        if (probe < store.probes) out.byte(Op.GlobalGet).unsigned(store.globalOf(probe));
        else out.append([Op.I32Const, 0]);
      }
      out.byte(Op.Call).unsigned(packer);
    }),
  );
  const reader = switchOnProbe(parts.length, WORD * PART, (out, part) => {
    writeOperation(out.append([Op.LocalGet, 0]), WORD * PART, Op.I32RemU);
    out.byte(Op.Call).unsigned(firstPart + part);
    writeOperation(out.append([Op.LocalGet, 0]), WORD, Op.I32RemU);
    writeOperation(out.byte(Op.I32ShrU), 1, Op.I32And);
  });
  return [reader, packerFunction(width), ...parts];
}

function packerFunction(width: number): AddedFunction {
  const out = new Writer().append([Op.LocalGet, width - 1]);
  for (let bit = width - 2; bit >= 0; bit--)
    writeOperation(out, 1, Op.I32Shl).append([Op.LocalGet, bit, Op.I32Or]);
  const parameters = Array.from({ length: width }, () => I32);
  return { type: [FUNCTION_TYPE, width, ...parameters, 1, I32], instructions: out.bytes };
}

function writeOperation(out: Writer, operand: number, op: Op): Writer {
  return out.byte(Op.I32Const).constant(operand).byte(op);
}

/** Returns the value of the case that the parameter, divided by `divisor`, selects; past the last case, 0. */
function switchOnProbe(
  cases: number,
  divisor: number,
  writeCase: (out: Writer, index: number) => void,
): AddedFunction {
  const out = new Writer();
  for (let label = 0; label <= cases; label++) out.append([Op.Block, NO_RESULT]);
  writeOperation(out.append([Op.LocalGet, 0]), divisor, Op.I32DivU);
  out.byte(Op.BrTable).unsigned(cases);
  for (let label = 0; label <= cases; label++) out.unsigned(label);
  for (let index = 0; index < cases; index++) {
    writeCase(out.byte(Op.End), index);
    out.byte(Op.Return);
  }
  return { type: FROM_PROBE, instructions: out.append([Op.End, Op.I32Const, 0]).bytes };
}
