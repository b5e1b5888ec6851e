/** Steps over types. Probes never touch the operand stack, so no type needs to be understood. */
import { hex, type Reader } from './reader.js';

export const I32 = 0x7f;
export const FUNCREF = 0x70;
export const FUNCTION_TYPE = 0x60;
export const NO_RESULT = 0x40;

const V128 = 0x7b;
const EXTERNREF = 0x6f;
const ABSTRACT_REFERENCES = { first: 0x69, last: 0x74 };
const [NULLABLE_REFERENCE, REFERENCE] = [0x63, 0x64];
const [I16, I8] = [0x77, 0x78];
const [STRUCT, ARRAY] = [0x5f, 0x5e];
const [GROUP, FINAL_SUBTYPE, SUBTYPE] = [0x4e, 0x4f, 0x50];
const LIMITS = { hasMaximum: 1, isShared: 2, is64Bit: 4 };

export function skipValueType(reader: Reader): void {
  const code = reader.byte();
  if ((code >= V128 && code <= I32) || code === FUNCREF || code === EXTERNREF) return;
  reader.input.isRecent = true;
  if (code === REFERENCE || code === NULLABLE_REFERENCE) skipHeapType(reader);
  else if (!isAbstractReference(code)) reader.fail(`unknown value type ${hex(code)}`, reader.at - 1);
}

export function skipHeapType(reader: Reader): void {
  const code = reader.peek();
  if (code !== FUNCREF && code !== EXTERNREF) reader.input.isRecent = true;
  if (isTypeCode(code) && !isAbstractReference(code)) reader.fail(`unknown heap type ${hex(code)}`);
  reader.unsigned();
}

export function skipBlockType(reader: Reader): void {
  const code = reader.peek();
  if (code !== NO_RESULT && isTypeCode(code)) skipValueType(reader);
  else reader.unsigned();
}

export function skipValueTypes(reader: Reader): void {
  for (let left = reader.count(); left > 0; left--) skipValueType(reader);
}

/** Returns the minimum, unless addresses have 64 bits. */
export function readLimits(reader: Reader): number | undefined {
  const flags = reader.byte();
  const known = LIMITS.hasMaximum | LIMITS.isShared | LIMITS.is64Bit;
  if (flags & ~known) reader.fail(`unknown kind of limits ${hex(flags)}`, reader.at - 1);
  if (flags & LIMITS.is64Bit) reader.input.isRecent = true;
  const minimum = reader.unsigned();
  if (flags & LIMITS.hasMaximum) reader.unsigned();
  return flags & LIMITS.is64Bit ? undefined : minimum;
}

/** Steps over an entry of the type section, and returns how many types it defines. */
export function skipTypeGroup(reader: Reader): number {
  if (reader.peek() !== FUNCTION_TYPE) reader.input.isRecent = true;
  let count = 1;
  if (reader.peek() === GROUP) {
    reader.byte();
    count = reader.count();
  }
  for (let left = count; left > 0; left--) skipDefinedType(reader);
  return count;
}

function skipDefinedType(reader: Reader): void {
  let form = reader.byte();
  if (form === SUBTYPE || form === FINAL_SUBTYPE) {
    for (let left = reader.count(); left > 0; left--) reader.unsigned();
    form = reader.byte();
  }
  if (form === FUNCTION_TYPE) {
    skipValueTypes(reader);
    skipValueTypes(reader);
  } else if (form === STRUCT || form === ARRAY) {
    for (let left = form === ARRAY ? 1 : reader.count(); left > 0; left--) skipField(reader);
  } else {
    reader.fail(`unknown kind of type ${hex(form)}`, reader.at - 1);
  }
}

function skipField(reader: Reader): void {
  if (reader.peek() === I8 || reader.peek() === I16) reader.byte();
  else skipValueType(reader);
  reader.byte();
}

/** Where a type index may stand too, a built-in type is a negative number of one byte. */
function isTypeCode(byte: number): boolean {
  return byte >= 0x40 && byte < 0x80;
}

function isAbstractReference(code: number): boolean {
  return code >= ABSTRACT_REFERENCES.first && code <= ABSTRACT_REFERENCES.last;
}
