/** Splits a module into its sections. */
import { MincovError } from '../../errors.js';
import { type Extent, type Input, Reader } from './reader.js';

export const enum SectionId {
  Custom,
  Type,
  Import,
  Function,
  Table,
  Memory,
  Global,
  Export,
  Start,
  Element,
  Code,
  Data,
  DataCount,
  Tag,
}

/** The extent is the content: what follows the size and, in a custom section, the name. */
export interface Section extends Extent {
  id: SectionId;
  /** Empty but for custom sections. */
  name: string;
  /** Where the section's header starts. */
  header: number;
}

export const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00];
const MAGIC_LENGTH = 4;
const COMPONENT_LAYER_AT = 6;

export const SECTION_ORDER = [
  SectionId.Type,
  SectionId.Import,
  SectionId.Function,
  SectionId.Table,
  SectionId.Memory,
  SectionId.Tag,
  SectionId.Global,
  SectionId.Export,
  SectionId.Start,
  SectionId.Element,
  SectionId.DataCount,
  SectionId.Code,
  SectionId.Data,
];

export function readSections(input: Input, path: string): Section[] {
  checkPreamble(input, path);
  const reader = new Reader(input, { start: PREAMBLE.length, end: input.bytes.length });
  const sections: Section[] = [];
  for (let lastRank = -1; !reader.done;) {
    const header = reader.at;
    const id: SectionId = reader.byte();
    const content = new Reader(input, reader.take(reader.count()));
    const name = id === SectionId.Custom ? content.name() : '';
    sections.push({ id, name, header, start: content.at, end: content.end });
    if (id === SectionId.Custom) continue;
    const rank = SECTION_ORDER.indexOf(id);
    if (rank <= lastRank) reader.fail(`section ${id} is ${rank < 0 ? 'unknown' : 'out of order'}`, header);
    lastRank = rank;
  }
  return sections;
}

export function findCustomSection(sections: Section[], name: string): Section | undefined {
  return sections.find((section) => section.name === name);
}

function checkPreamble({ bytes, fault }: Input, path: string): void {
  const differs = PREAMBLE.findIndex((byte, at) => bytes[at] !== byte);
  if (differs < 0) return;
  if (differs < MAGIC_LENGTH) {
    const remedy = 'Give the compiled .wasm file; the text format and compressed files are not read.';
    throw new MincovError('bad-wasm', `${path} is not a WebAssembly binary. ${remedy}`);
  }
  if (bytes[COMPONENT_LAYER_AT] === 1) {
    const remedy = 'Instrument the core modules inside it, which `jco transpile` writes out.';
    throw new MincovError('bad-wasm', `${path} is a WebAssembly component, not a module. ${remedy}`);
  }
  throw fault(differs < bytes.length ? 'unknown version of the format' : 'the data ends too early', differs);
}
