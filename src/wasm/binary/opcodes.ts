/** Every instruction of WebAssembly 3.0, threads and legacy exceptions: its immediates, and its effect on control. */

/** The one-byte opcodes that the rest of the code names. */
export const enum Op {
  Unreachable = 0x00,
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  Try = 0x06,
  Catch = 0x07,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  BrTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  CallIndirect = 0x11,
  ReturnCall = 0x12,
  Delegate = 0x18,
  CatchAll = 0x19,
  Select = 0x1b,
  TryTable = 0x1f,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  GlobalGet = 0x23,
  GlobalSet = 0x24,
  TableSet = 0x26,
  I32Load = 0x28,
  I32Load8U = 0x2d,
  I32Load16U = 0x2f,
  I32Store = 0x36,
  I64Store32 = 0x3e,
  I32Const = 0x41,
  I64Const = 0x42,
  F32Const = 0x43,
  F64Const = 0x44,
  I32Add = 0x6a,
  I32Mul = 0x6c,
  I32DivS = 0x6d,
  I32DivU = 0x6e,
  I32RemU = 0x70,
  I32And = 0x71,
  I32Or = 0x72,
  I32Shl = 0x74,
  I32ShrU = 0x76,
  I64DivS = 0x7f,
  I64RemU = 0x82,
  RefFunc = 0xd2,
}

export const enum Effect {
  /** Always goes on to the next instruction. */
  None,
  MayTrap,
  Call,
  /** Leaves the function, past every handler: a return, a tail call or `unreachable`. */
  Leave,
  Throw,
  Jump,
  MayJump,
  If,
  /** Only gives the code its structure, as `block`, `else` and `end` do. */
  Marker,
}

export const enum Immediates {
  None,
  Number,
  Signed,
  TwoNumbers,
  Label,
  LabelTable,
  BlockType,
  CatchTable,
  ValueTypes,
  HeapType,
  Cast,
  Address,
  AddressAndLane,
  OneByte,
  FourBytes,
  EightBytes,
  SixteenBytes,
}

export interface Opcode {
  immediates: Immediates;
  effect: Effect;
  /** Whether Node 20 lacks it. */
  isRecent: boolean;
}

type Codes = (number | [first: number, last: number])[];
type Row = [codes: Codes, immediates: Immediates, effect: Effect, age?: 'recent'];

// oxfmt-ignore
export const PLAIN = table([
  [[0x00, 0x0f], Immediates.None, Effect.Leave], // unreachable, return
  [[0x01, 0x1a, 0x1b, 0xd1], Immediates.None, Effect.None], // nop, drop, select, ref.is_null
  [[0x02, 0x03, 0x06], Immediates.BlockType, Effect.Marker], // block, loop, try
  [[0x04], Immediates.BlockType, Effect.If],
  [[0x05, 0x0b, 0x19], Immediates.None, Effect.Marker], // else, end, catch_all
  [[0x07, 0x18], Immediates.Number, Effect.Marker], // catch, delegate
  [[0x08, 0x09], Immediates.Number, Effect.Throw], // throw, rethrow
  [[0x0a], Immediates.None, Effect.Throw, 'recent'], // throw_ref
  [[0x0c], Immediates.Label, Effect.Jump], // br
  [[0x0d], Immediates.Label, Effect.MayJump], // br_if
  [[0x0e], Immediates.LabelTable, Effect.Jump], // br_table
  [[0x10], Immediates.Number, Effect.Call],
  [[0x11], Immediates.TwoNumbers, Effect.Call], // call_indirect
  [[0x12], Immediates.Number, Effect.Leave], // return_call
  [[0x13], Immediates.TwoNumbers, Effect.Leave], // return_call_indirect
  [[0x14], Immediates.Number, Effect.Call, 'recent'], // call_ref
  [[0x15], Immediates.Number, Effect.Leave, 'recent'], // return_call_ref
  [[0x1c], Immediates.ValueTypes, Effect.None], // select with types
  [[0x1f], Immediates.CatchTable, Effect.Marker, 'recent'], // try_table
  [[[0x20, 0x24]], Immediates.Number, Effect.None], // locals and globals
  [[0x25, 0x26], Immediates.Number, Effect.MayTrap], // table.get, table.set
  [[[0x28, 0x3e]], Immediates.Address, Effect.MayTrap], // loads and stores
  [[0x3f, 0x40, 0xd2], Immediates.Number, Effect.None], // memory.size, memory.grow, ref.func
  [[0x41, 0x42], Immediates.Signed, Effect.None], // i32.const, i64.const
  [[0x43], Immediates.FourBytes, Effect.None], // f32.const
  [[0x44], Immediates.EightBytes, Effect.None], // f64.const
  [[[0x45, 0x6c], [0x71, 0x7e], [0x83, 0xa7], 0xac, 0xad, [0xb2, 0xc4]], Immediates.None, Effect.None], // arithmetic
  [[[0x6d, 0x70], [0x7f, 0x82]], Immediates.None, Effect.MayTrap], // integer division
  [[[0xa8, 0xab], [0xae, 0xb1]], Immediates.None, Effect.MayTrap], // truncation to an integer
  [[0xd0], Immediates.HeapType, Effect.None], // ref.null
  [[0xd3], Immediates.None, Effect.None, 'recent'], // ref.eq
  [[0xd4], Immediates.None, Effect.MayTrap, 'recent'], // ref.as_non_null
  [[0xd5, 0xd6], Immediates.Label, Effect.MayJump, 'recent'], // br_on_null, br_on_non_null
]);

// oxfmt-ignore
const GC = table([
  [[0, 1, 6, 7, [11, 14], 16], Immediates.Number, Effect.MayTrap, 'recent'], // allocation, array access
  [[[2, 5], [8, 10], [17, 19]], Immediates.TwoNumbers, Effect.MayTrap, 'recent'], // fields, filled arrays
  [[15, 29, 30], Immediates.None, Effect.MayTrap, 'recent'], // array.len, i31.get
  [[20, 21], Immediates.HeapType, Effect.None, 'recent'], // ref.test
  [[22, 23], Immediates.HeapType, Effect.MayTrap, 'recent'], // ref.cast
  [[24, 25], Immediates.Cast, Effect.MayJump, 'recent'], // br_on_cast, br_on_cast_fail
  [[[26, 28]], Immediates.None, Effect.None, 'recent'], // conversions, ref.i31
]);

// oxfmt-ignore
const BULK = table([
  [[[0, 7]], Immediates.None, Effect.None], // saturating truncation
  [[8, 10, 12, 14], Immediates.TwoNumbers, Effect.MayTrap], // init, copy
  [[9, 13, 15, 16], Immediates.Number, Effect.None], // drop, table.grow, table.size
  [[11, 17], Immediates.Number, Effect.MayTrap], // fill
  [[[19, 22]], Immediates.None, Effect.None, 'recent'], // 128-bit arithmetic
]);

// oxfmt-ignore
const SIMD = table([
  [[[0x00, 0x0b], 0x5c, 0x5d], Immediates.Address, Effect.MayTrap], // loads, store
  [[0x0c, 0x0d], Immediates.SixteenBytes, Effect.None], // v128.const, shuffle
  [[[0x15, 0x22]], Immediates.OneByte, Effect.None], // extract_lane, replace_lane
  [[[0x54, 0x5b]], Immediates.AddressAndLane, Effect.MayTrap], // load_lane, store_lane
  [[
    [0x0e, 0x14], [0x23, 0x53], [0x5e, 0x99], [0x9b, 0xa1], 0xa3, 0xa4, [0xa7, 0xae], 0xb1, [0xb5, 0xba],
    [0xbc, 0xc1], 0xc3, 0xc4, [0xc7, 0xce], 0xd1, [0xd5, 0xe1], [0xe3, 0xed], [0xef, 0xff],
  ], Immediates.None, Effect.None], // arithmetic
  [[[0x100, 0x113]], Immediates.None, Effect.None, 'recent'], // relaxed arithmetic
]);

// oxfmt-ignore
const ATOMIC = table([
  [[[0x00, 0x02], [0x10, 0x4e]], Immediates.Address, Effect.MayTrap], // notify, wait, access
  [[0x03], Immediates.OneByte, Effect.None], // fence
]);

/** By the first byte, for opcodes that go on with a number. */
export const PREFIXED: Record<number, (Opcode | undefined)[] | undefined> = {
  0xfb: GC,
  0xfc: BULK,
  0xfd: SIMD,
  0xfe: ATOMIC,
};

function table(rows: Row[]): (Opcode | undefined)[] {
  const opcodes: (Opcode | undefined)[] = [];
  for (const [codes, immediates, effect, age] of rows) {
    const opcode = { immediates, effect, isRecent: age === 'recent' };
    for (const range of codes) {
      const [first, last] = typeof range === 'number' ? [range, range] : range;
      for (let code = first; code <= last; code++) opcodes[code] = opcode;
    }
  }
  return opcodes;
}
