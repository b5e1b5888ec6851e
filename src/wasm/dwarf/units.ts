/** The compilation units of `.debug_info`, and the entries in them. */
import { Reader } from '../binary/reader.js';
import { IMPLICIT_CONSTANT, Kind, readValue, type Value } from './forms.js';
import { type DwarfSections, type Encoding, readAddressSize, readUnitStart } from './sections.js';

export const enum Tag {
  InlinedCall = 0x1d,
  Function = 0x2e,
}

export const enum Attribute {
  Name = 0x03,
  LineTable = 0x10,
  LowAddress = 0x11,
  HighAddress = 0x12,
  BuildFolder = 0x1b,
  AbstractOrigin = 0x31,
  DeclarationFile = 0x3a,
  DeclarationLine = 0x3b,
  Specification = 0x47,
  Ranges = 0x55,
  CallFile = 0x58,
  CallLine = 0x59,
  TextOffsetsBase = 0x72,
  AddressesBase = 0x73,
  RangeListsBase = 0x74,
}

export interface Entry {
  tag: number;
  values: Map<Attribute, Value>;
}

interface Abbreviation {
  tag: number;
  fields: { attribute: Attribute; form: number; implicit?: Value }[];
}

/** In DWARF 5, the length of what follows the common header, by type of unit. Type units hold no code. */
const CODE_UNIT_EXTRA_BYTES: Record<number, number | undefined> = { 1: 0, 3: 0, 4: 8 };

export class Unit {
  readonly dwarf: DwarfSections;
  readonly encoding: Encoding;
  /** Offsets in the file: of the header, of the root entry, and of the end. */
  readonly start: number;
  readonly end: number;
  readonly root: Entry;
  private readonly children: Reader;
  private readonly abbreviations: Map<number, Abbreviation>;

  constructor(
    dwarf: DwarfSections,
    start: number,
    reader: Reader,
    encoding: Encoding,
    abbreviations: Abbreviations,
  ) {
    this.dwarf = dwarf;
    this.encoding = encoding;
    this.start = start;
    this.end = reader.end;
    this.abbreviations = abbreviations;
    this.children = reader;
    this.root = this.readEntry(reader) ?? reader.fail('a unit is empty');
  }

  /** The entries below the root, in order, whatever their depth. */
  *entries(): Generator<Entry> {
    const reader = new Reader(this.children.input, { start: this.children.at, end: this.end });
    while (!reader.done) {
      const entry = this.readEntry(reader);
      if (entry) yield entry;
    }
  }

  entryAt(offset: number): Entry {
    const reader: Reader = new Reader(this.children.input, { start: offset, end: this.end });
    return this.readEntry(reader) ?? reader.fail('a reference leads to no entry', offset);
  }

  text(field: Value | undefined): string | undefined {
    switch (field?.kind) {
      case Kind.InlineText:
        return new Reader(this.children.input, {
          start: field.value,
          end: this.children.bytes.length,
        }).text();
      case Kind.TextOffset:
        return this.dwarf.text('str', field.value);
      case Kind.LineTextOffset:
        return this.dwarf.text('line_str', field.value);
      case Kind.TextIndex: {
        const { offsetSize } = this.encoding;
        const slot = this.base(Attribute.TextOffsetsBase) + field.value * offsetSize;
        return this.dwarf.text('str', this.dwarf.open('str_offsets', slot).fixed(offsetSize));
      }
      default:
        return undefined;
    }
  }

  address(field: Value | undefined): number | undefined {
    if (field?.kind === Kind.AddressIndex) return this.addressAt(field.value);
    return field?.kind === Kind.Address ? field.value : undefined;
  }

  addressAt(index: number): number {
    const { addressSize } = this.encoding;
    return this.dwarf
      .open('addr', this.base(Attribute.AddressesBase) + index * addressSize)
      .fixed(addressSize);
  }

  base(attribute: Attribute): number {
    return this.root.values.get(attribute)?.value ?? 0;
  }

  /** Undefined for the null entry that ends a list of children. */
  private readEntry(reader: Reader): Entry | undefined {
    const start = reader.at;
    const code = reader.unsigned();
    if (code === 0) return undefined;
    const { tag, fields } =
      this.abbreviations.get(code) ?? reader.fail(`unknown abbreviation ${code}`, start);
    this.dwarf.budget.spend(fields.length, 'debug entries');
    const values = new Map<Attribute, Value>();
    for (const { attribute, form, implicit } of fields) {
      values.set(attribute, implicit ?? readValue(reader, form, this.encoding));
    }
    return { tag, values };
  }
}

type Abbreviations = Map<number, Abbreviation>;

export function readUnits(dwarf: DwarfSections): Unit[] {
  const units: Unit[] = [];
  const tables = new Map<number, Abbreviations>();
  for (const section = dwarf.open('info'); !section.done;) {
    const start = section.at;
    const { unit, version, offsetSize } = readUnitStart(section);
    const extraBytes = version < 5 ? 0 : CODE_UNIT_EXTRA_BYTES[unit.byte()];
    if (extraBytes === undefined) continue;
    let addressSize = version < 5 ? 0 : readAddressSize(unit);
    const table = unit.fixed(offsetSize);
    addressSize ||= readAddressSize(unit);
    unit.skip(extraBytes);
    if (!tables.has(table)) tables.set(table, readAbbreviations(dwarf, table));
    units.push(new Unit(dwarf, start, unit, { version, offsetSize, addressSize }, tables.get(table)!));
  }
  return units;
}

function readAbbreviations(dwarf: DwarfSections, offset: number): Abbreviations {
  const reader = dwarf.open('abbrev', offset);
  const start = reader.at;
  const table: Abbreviations = new Map();
  for (let code; (code = reader.unsigned()) !== 0;) {
    const abbreviation: Abbreviation = { tag: reader.unsigned(), fields: [] };
    reader.skip(1);
    for (;;) {
      const [attribute, form] = [reader.unsigned(), reader.unsigned()];
      if (attribute === 0 && form === 0) break;
      const implicit =
        form === IMPLICIT_CONSTANT ? { kind: Kind.Constant, value: reader.signed() } : undefined;
      abbreviation.fields.push({ attribute, form, implicit });
    }
    table.set(code, abbreviation);
  }
  dwarf.budget.spend(reader.at - start, 'debug entries');
  return table;
}
