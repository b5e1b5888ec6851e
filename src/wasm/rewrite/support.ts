/** What a module gains besides its probes. All of it goes at the end of an index space, so no index moves. */
import { ExternalKind, type WasmModule } from '../binary/module.js';
import { Op } from '../binary/opcodes.js';
import { SectionId } from '../binary/sections.js';
import { FUNCREF, FUNCTION_TYPE, NO_RESULT } from '../binary/types.js';
import { Writer } from '../binary/writer.js';
import { readerName, sleepName } from '../export-names.js';
import { type AddedFunction, readerFunctions } from './probe-reader.js';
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

const TABLE_OF_ONE_FUNCTION = [FUNCREF, 1, 1, 1];

export function buildSupport(module: WasmModule, planId: string, probes: number): Support {
  const { counts } = module;
  const [wake, sleep, reader] = [0, 1, 2].map((at) => counts.functions + at);
  const [isAsleep, scratchGlobal] = [counts.globals, counts.globals + 1];
  const store = new ProbeStore(probes, scratchGlobal + 1, module.path);
  const wakeCheck = new Writer().byte(Op.GlobalGet).unsigned(isAsleep);
  wakeCheck.append([Op.If, NO_RESULT, Op.Call]).unsigned(wake).byte(Op.End);

  const functions = [...wakeAndSleep(module, isAsleep), ...readerFunctions(store, reader)];
  const types = [...new Set(functions.map(({ type }) => type))];
  const entries = new Map<SectionId, ArrayLike<number>[]>([
    [SectionId.Type, types],
    [
      SectionId.Function,
      functions.map(({ type }) => new Writer().unsigned(counts.types + types.indexOf(type)).bytes),
    ],
    [SectionId.Table, [TABLE_OF_ONE_FUNCTION]],
    [SectionId.Global, Array.from({ length: 2 + store.globals }, () => ZEROED_GLOBAL)],
    [SectionId.Export, [exported(readerName(planId, probes), reader), exported(sleepName(planId), sleep)]],
    [SectionId.Code, functions.map(bodyWithoutLocals)],
  ]);
  return { store, scratchGlobal, wakeCheck: wakeCheck.bytes, entries };
}

/** The callback is kept in the added table, and has the first of the added types. */
function wakeAndSleep({ counts }: WasmModule, isAsleep: number): AddedFunction[] {
  const wake = new Writer()
    .append([Op.I32Const, 0, Op.CallIndirect])
    .unsigned(counts.types)
    .unsigned(counts.tables);
  wake.append([Op.I32Const, 0, Op.GlobalSet]).unsigned(isAsleep);
  const sleep = new Writer().append([Op.I32Const, 0, Op.LocalGet, 0, Op.TableSet]).unsigned(counts.tables);
  sleep.append([Op.I32Const, 1, Op.GlobalSet]).unsigned(isAsleep);
  return [
    { type: [FUNCTION_TYPE, 0, 0], instructions: wake.bytes },
    { type: [FUNCTION_TYPE, 1, FUNCREF, 0], instructions: sleep.bytes },
  ];
}

function exported(name: string, index: number): Uint8Array {
  return new Writer().name(name).byte(ExternalKind.Function).unsigned(index).bytes;
}

function bodyWithoutLocals({ instructions }: AddedFunction): Uint8Array {
  return new Writer().sized(new Writer().byte(0).append(instructions).byte(Op.End).bytes).bytes;
}
