/** The encodings of attribute values: DWARF 5, section 7.5.6. */
import { hex, type Reader } from '../binary/reader.js';
import type { Encoding } from './sections.js';

export const enum Kind {
  Constant,
  Address,
  AddressIndex,
  /** The value is the offset of the text in the file. */
  InlineText,
  TextOffset,
  LineTextOffset,
  TextIndex,
  /** To an entry, from the start of the unit. */
  UnitReference,
  /** To an entry, from the start of the section. */
  SectionReference,
  RangeListIndex,
  /** The value is the offset of the bytes in the file. */
  Bytes,
  /** Refers to another file, or to a type. */
  Other,
}

export interface Value {
  kind: Kind;
  value: number;
}

type Size = number | 'address' | 'offset' | 'reference' | 'unsigned' | 'signed';

export const IMPLICIT_CONSTANT = 0x21;
const INLINE_TEXT = 0x08;
const INDIRECT = 0x16;
const DATA16 = 0x1e;

const NUMBERS: Record<number, [Kind, Size] | undefined> = {
  0x01: [Kind.Address, 'address'], // addr
  0x05: [Kind.Constant, 2], // data2
  0x06: [Kind.Constant, 4], // data4
  0x07: [Kind.Constant, 8], // data8
  0x0b: [Kind.Constant, 1], // data1
  0x0c: [Kind.Constant, 1], // flag
  0x0d: [Kind.Constant, 'signed'], // sdata
  0x0e: [Kind.TextOffset, 'offset'], // strp
  0x0f: [Kind.Constant, 'unsigned'], // udata
  0x10: [Kind.SectionReference, 'reference'], // ref_addr
  0x11: [Kind.UnitReference, 1], // ref1
  0x12: [Kind.UnitReference, 2], // ref2
  0x13: [Kind.UnitReference, 4], // ref4
  0x14: [Kind.UnitReference, 8], // ref8
  0x15: [Kind.UnitReference, 'unsigned'], // ref_udata
  0x17: [Kind.Constant, 'offset'], // sec_offset
  0x19: [Kind.Other, 0], // flag_present
  0x1a: [Kind.TextIndex, 'unsigned'], // strx
  0x1b: [Kind.AddressIndex, 'unsigned'], // addrx
  0x1c: [Kind.Other, 4], // ref_sup4
  0x1d: [Kind.Other, 'offset'], // strp_sup
  0x1f: [Kind.LineTextOffset, 'offset'], // line_strp
  0x20: [Kind.Other, 8], // ref_sig8
  0x22: [Kind.Other, 'unsigned'], // loclistx
  0x23: [Kind.RangeListIndex, 'unsigned'], // rnglistx
  0x24: [Kind.Other, 8], // ref_sup8
  0x25: [Kind.TextIndex, 1], // strx1
  0x26: [Kind.TextIndex, 2], // strx2
  0x27: [Kind.TextIndex, 3], // strx3
  0x28: [Kind.TextIndex, 4], // strx4
  0x29: [Kind.AddressIndex, 1], // addrx1
  0x2a: [Kind.AddressIndex, 2], // addrx2
  0x2b: [Kind.AddressIndex, 3], // addrx3
  0x2c: [Kind.AddressIndex, 4], // addrx4
  0x1f01: [Kind.Other, 'unsigned'], // GNU_addr_index
  0x1f02: [Kind.Other, 'unsigned'], // GNU_str_index
};

/** The size of the length that precedes the bytes: block2, block4, block, block1, exprloc. */
const BLOCKS: Record<number, Size | undefined> = {
  0x03: 2,
  0x04: 4,
  0x09: 'unsigned',
  0x0a: 1,
  0x18: 'unsigned',
};

export function readValue(reader: Reader, declaredForm: number, encoding: Encoding): Value {
  const form = declaredForm === INDIRECT ? reader.unsigned() : declaredForm;
  const number = NUMBERS[form];
  if (number) return { kind: number[0], value: readNumber(reader, number[1], encoding) };
  if (form === INLINE_TEXT) return { kind: Kind.InlineText, value: reader.skipText().start };
  if (form === DATA16) return { kind: Kind.Bytes, value: reader.take(16).start };
  const lengthSize = BLOCKS[form] ?? reader.fail(`unknown form ${hex(form)}`);
  return { kind: Kind.Other, value: reader.take(readNumber(reader, lengthSize, encoding)).start };
}

function readNumber(reader: Reader, size: Size, { version, addressSize, offsetSize }: Encoding): number {
  switch (size) {
    case 'unsigned':
      return reader.unsigned();
    case 'signed':
      return reader.signed();
    case 'address':
      return reader.fixed(addressSize);
    case 'offset':
      return reader.fixed(offsetSize);
    case 'reference':
      return reader.fixed(version === 2 ? addressSize : offsetSize);
    default:
      return reader.fixed(size);
  }
}
