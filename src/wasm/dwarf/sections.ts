/** Checked access to the DWARF sections of one file. */
import { MincovError } from '../../errors.js';
import { describeOffset, type Input, Reader } from '../binary/reader.js';
import type { Section } from '../binary/sections.js';
import type { Budget } from '../flow/budget.js';

export type SectionName =
  | 'abbrev'
  | 'addr'
  | 'info'
  | 'line'
  | 'line_str'
  | 'ranges'
  | 'rnglists'
  | 'str'
  | 'str_offsets';

/** How a unit encodes its fields. Sizes are in bytes. */
export interface Encoding {
  version: number;
  offsetSize: number;
  addressSize: number;
}

const LENGTH_OF_64_BIT_UNIT = 0xffffffff;
const FIRST_TOMBSTONE = 0xfffffffe;

/** The linker moves the code that it removes to address -1 or -2; older tools use 0. No code lies at those. */
export function isDropped(address: number): boolean {
  return address === 0 || address >= FIRST_TOMBSTONE;
}

export class DwarfSections {
  readonly budget: Budget;
  private readonly bytes: Uint8Array;
  private readonly path: string;
  private readonly byName: Map<string, Section>;

  constructor(bytes: Uint8Array, sections: Section[], path: string, budget: Budget) {
    this.bytes = bytes;
    this.path = path;
    this.budget = budget;
    this.byName = new Map(sections.map((section) => [section.name, section]));
  }

  has(name: SectionName): boolean {
    return this.byName.has(`.debug_${name}`);
  }

  /** A reader from `offset` in a section to its end. */
  open(name: SectionName, offset = 0): Reader {
    const section = this.byName.get(`.debug_${name}`);
    if (!section) throw this.fault(`it has no .debug_${name} section`);
    const input: Input = {
      bytes: this.bytes,
      fault: (cause, at) => this.fault(`${cause} in .debug_${name}, at ${describeOffset(at)}`),
    };
    const reader = new Reader(input, section);
    if (!(offset >= 0 && offset <= section.end - section.start)) reader.fail('an offset leads past the end');
    reader.at += offset;
    return reader;
  }

  text(name: 'str' | 'line_str', offset: number): string {
    const text = this.open(name, offset).text();
    // Any number of entries may name the same long text.
    this.budget.spend(text.length >> 6, 'debug entries');
    return text;
  }

  fault(cause: string): MincovError {
    const remedy = 'Build it again, or strip its debug sections to get block coverage.';
    return new MincovError('bad-debug-info', `${this.path}: cannot read its DWARF: ${cause}. ${remedy}`);
  }
}

/** Reads the length and the version that start a unit. Returns a reader for the rest, and moves past it. */
export function readUnitStart(section: Reader): { unit: Reader; version: number; offsetSize: number } {
  const length = section.fixed(4);
  const offsetSize = length === LENGTH_OF_64_BIT_UNIT ? 8 : 4;
  const unit: Reader = new Reader(section.input, section.take(offsetSize === 8 ? section.fixed(8) : length));
  const version = unit.fixed(2);
  if (version < 2 || version > 5) unit.fail(`unknown version ${version}`, unit.at - 2);
  return { unit, version, offsetSize };
}

export function readAddressSize(reader: Reader): number {
  const size = reader.byte();
  return size === 4 || size === 8 ? size : reader.fail(`addresses of ${size} bytes`, reader.at - 1);
}
