/** What a module gains besides its probes. All of it goes at the end of an index space, so no index moves. */
import { ExternalKind, type WasmModule } from '../binary/module.js';
import { Op } from '../binary/opcodes.js';
import { SectionId } from '../binary/sections.js';
import { FUNCREF, FUNCTION_TYPE, I32, NO_RESULT } from '../binary/types.js';
import { Writer } from '../binary/writer.js';
import { readerName, sleepName } from '../export-names.js';
import { ProbeStore, ZEROED_GLOBAL } from './probe-store.js';

export interface Support {
  store: ProbeStore;
  /** Holds the operand of a fork while its probes fire. */
  scratchGlobal: number;
  /** Runs first in each function through which a run can reach the probes. */
  wakeCheck: Uint8Array;
  /** The entries to append, by section. */
  entries: Map<SectionId, ArrayLike<number>[]>;
}

const ADDED_TYPES = [
  [FUNCTION_TYPE, 0, 0],
  [FUNCTION_TYPE, 1, FUNCREF, 0],
  [FUNCTION_TYPE, 1, I32, 1, I32],
];
const TABLE_OF_ONE_FUNCTION = [FUNCREF, 1, 1, 1];

export function buildSupport({ counts, path }: WasmModule, planId: string, probes: number): Support {
  const [wakeType, sleepType, readerType] = ADDED_TYPES.map((_, at) => counts.types + at);
  const [wake, sleep, reader] = [0, 1, 2].map((at) => counts.functions + at);
  const [isAsleep, scratchGlobal] = [counts.globals, counts.globals + 1];
  const wakeTable = counts.tables;
  const store = new ProbeStore(probes, scratchGlobal + 1, path);

  const wakeCode = new Writer()
    .append([Op.I32Const, 0, Op.CallIndirect])
    .unsigned(wakeType)
    .unsigned(wakeTable);
  wakeCode.append([Op.I32Const, 0, Op.GlobalSet]).unsigned(isAsleep);
  const sleepCode = new Writer().append([Op.I32Const, 0, Op.LocalGet, 0, Op.TableSet]).unsigned(wakeTable);
  sleepCode.append([Op.I32Const, 1, Op.GlobalSet]).unsigned(isAsleep);
  const wakeCheck = new Writer().byte(Op.GlobalGet).unsigned(isAsleep);
  wakeCheck.append([Op.If, NO_RESULT, Op.Call]).unsigned(wake).byte(Op.End);

  const readers = store.readerFunctions(reader);
  const types = [wakeType, sleepType, ...readers.map(() => readerType)];
  const entries = new Map<SectionId, ArrayLike<number>[]>([
    [SectionId.Type, ADDED_TYPES],
    [SectionId.Function, types.map((type) => new Writer().unsigned(type).bytes)],
    [SectionId.Table, [TABLE_OF_ONE_FUNCTION]],
    [SectionId.Global, Array.from({ length: 2 + store.globals }, () => ZEROED_GLOBAL)],
    [
      SectionId.Export,
      [exported(readerName(planId, store.probes), reader), exported(sleepName(planId), sleep)],
    ],
    [SectionId.Code, [wakeCode.bytes, sleepCode.bytes, ...readers].map(bodyWithoutLocals)],
  ]);
  return { store, scratchGlobal, wakeCheck: wakeCheck.bytes, entries };
}

function exported(name: string, index: number): Uint8Array {
  return new Writer().name(name).byte(ExternalKind.Function).unsigned(index).bytes;
}

function bodyWithoutLocals(instructions: Uint8Array): Uint8Array {
  return new Writer().sized(new Writer().byte(0).append(instructions).byte(Op.End).bytes).bytes;
}
