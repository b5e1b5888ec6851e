/** Reads what planning and rewriting need to know about a module. Function bodies are only located. */
import { printable } from '../../compiled/names.js';
import { MincovError } from '../../errors.js';
import { Decoder } from './decoder.js';
import { Effect, Op } from './opcodes.js';
import { type Extent, hex, type Input, moduleInput, Reader } from './reader.js';
import { findCustomSection, readSections, type Section, SectionId } from './sections.js';
import { readLimits, skipTypeGroup, skipValueType } from './types.js';

export const enum ExternalKind {
  Function,
  Table,
  Memory,
  Global,
  Tag,
}

/** The extent starts at the declaration of the locals. */
export interface Body extends Extent {
  /** Among all functions, imported ones included. */
  index: number;
  /** Where its size is stored. Some tools take that for the function's address. */
  header: number;
}

export interface WasmModule {
  path: string;
  input: Input;
  sections: Section[];
  /** The size of each index space, imports included. */
  counts: { types: number; functions: number; tables: number; memories: number; globals: number };
  /** The bytes that the first memory has at least, if its addresses have 32 bits. */
  leastMemory?: number;
  /** The name of each, by its index. */
  importedFunctions: string[];
  bodies: Body[];
  exports: { name: string; kind: ExternalKind; index: number }[];
  /** The functions that are exported or can be held by reference, which the host may therefore call. */
  escaping: Set<number>;
}

const TABLE_WITH_INITIAL_VALUE = 0x40;
const ELEMENT = { isInactive: 1, namesTable: 2, holdsExpressions: 4 };
const PAGE_BYTES = 65_536;
const FUNCTION_NAMES = 1;

export function readModule(bytes: Uint8Array, path: string): WasmModule {
  const input = moduleInput(bytes, path);
  const sections = readSections(input, path);
  if (findCustomSection(sections, 'linking')) {
    throw new MincovError('bad-wasm', `${path} is an object file. Link it first, and give the result.`);
  }
  const counts = { types: 0, functions: 0, tables: 0, memories: 0, globals: 0 };
  const module: WasmModule = {
    path,
    input,
    sections,
    counts,
    importedFunctions: [],
    bodies: [],
    exports: [],
    escaping: new Set(),
  };
  for (const section of sections) {
    const readEntry = ENTRY_READERS[section.id];
    if (!readEntry) continue;
    const decoder = new Decoder(input, section);
    for (let left = decoder.count(); left > 0; left--) readEntry(decoder, module);
    decoder.expectEnd(`section ${section.id}`);
  }
  locateBodies(module);
  if (counts.memories > 1) input.isRecent = true;
  return module;
}

/** Names from the name section, else from exports. Like an engine, this ignores a damaged name section. */
export function readFunctionNames({ input, sections, exports }: WasmModule): (index: number) => string {
  const names = new Map<number, string>();
  for (const { name, kind, index } of exports) if (kind === ExternalKind.Function) names.set(index, name);
  const section = findCustomSection(sections, 'name');
  try {
    if (section) readNameSection(new Reader(input, section), names);
  } catch (error) {
    if (!(error instanceof MincovError)) throw error;
  }
  return (index) => printable(names.get(index) || `func[${index}]`);
}

function readNameSection(reader: Reader, names: Map<number, string>): void {
  while (!reader.done) {
    const kind = reader.byte();
    const part = new Reader(reader.input, reader.take(reader.count()));
    if (kind !== FUNCTION_NAMES) continue;
    for (let left = part.count(); left > 0; left--) names.set(part.unsigned(), part.name());
  }
}

const ENTRY_READERS: Partial<Record<SectionId, (decoder: Decoder, module: WasmModule) => void>> = {
  [SectionId.Type]: (decoder, { counts }) => (counts.types += skipTypeGroup(decoder)),
  [SectionId.Import](decoder, module) {
    decoder.skip(decoder.count());
    const [name, kind] = [decoder.name(), decoder.byte()];
    if (kind === ExternalKind.Function) module.importedFunctions.push(name);
    declare(kind, decoder, module);
  },
  [SectionId.Function](decoder, module) {
    module.bodies.push({ index: module.counts.functions, header: 0, start: 0, end: 0 });
    declare(ExternalKind.Function, decoder, module);
  },
  [SectionId.Table](decoder, module) {
    if (decoder.peek() !== TABLE_WITH_INITIAL_VALUE) return declare(ExternalKind.Table, decoder, module);
    decoder.input.isRecent = true;
    decoder.skip(2);
    declare(ExternalKind.Table, decoder, module);
    readConstant(decoder, module);
  },
  [SectionId.Memory]: (decoder, module) => declare(ExternalKind.Memory, decoder, module),
  [SectionId.Global](decoder, module) {
    declare(ExternalKind.Global, decoder, module);
    readConstant(decoder, module);
  },
  [SectionId.Export](decoder, { exports, escaping }) {
    const entry = { name: decoder.name(), kind: decoder.byte(), index: decoder.unsigned() };
    exports.push(entry);
    if (entry.kind === ExternalKind.Function) escaping.add(entry.index);
  },
  [SectionId.Element]: readElementSegment,
};

function declare(kind: ExternalKind, reader: Reader, module: WasmModule): void {
  const { counts } = module;
  switch (kind) {
    case ExternalKind.Function:
      counts.functions++;
      reader.unsigned();
      return;
    case ExternalKind.Table:
      counts.tables++;
      skipValueType(reader);
      return void readLimits(reader);
    case ExternalKind.Memory: {
      const pages = readLimits(reader);
      if (counts.memories++ === 0) module.leastMemory = pages && pages * PAGE_BYTES;
      return;
    }
    case ExternalKind.Global:
      counts.globals++;
      skipValueType(reader);
      return reader.skip(1);
    case ExternalKind.Tag:
      reader.skip(1);
      reader.unsigned();
      return;
    default:
      reader.fail(`unknown kind of import ${hex(kind)}`, reader.at - 1);
  }
}

function readElementSegment(decoder: Decoder, module: WasmModule): void {
  const flags = decoder.unsigned();
  if (flags > 7) decoder.fail(`unknown kind of element segment ${hex(flags)}`, decoder.at - 1);
  if (!(flags & ELEMENT.isInactive)) {
    if (flags & ELEMENT.namesTable) decoder.unsigned();
    readConstant(decoder, module);
  }
  if (flags & (ELEMENT.isInactive | ELEMENT.namesTable)) {
    if (flags & ELEMENT.holdsExpressions) skipValueType(decoder);
    else decoder.skip(1);
  }
  for (let left = decoder.count(); left > 0; left--) {
    if (flags & ELEMENT.holdsExpressions) readConstant(decoder, module);
    else module.escaping.add(decoder.unsigned());
  }
}

function readConstant(decoder: Decoder, { escaping }: WasmModule): void {
  for (let length = 0; ; length++) {
    decoder.next();
    if (decoder.op === Op.End) return;
    if (decoder.effect > Effect.MayTrap) decoder.fail('an initial value is not constant', decoder.offset);
    if (decoder.op === Op.RefFunc) escaping.add(decoder.index);
    if (length > 0) decoder.input.isRecent = true;
  }
}

function locateBodies({ input, sections, bodies }: WasmModule): void {
  const code = sections.find(({ id }) => id === SectionId.Code);
  if (!code) {
    if (bodies.length > 0) throw input.fault('the code section is missing', input.bytes.length);
    return;
  }
  const reader = new Reader(input, code);
  const count = reader.count();
  if (count !== bodies.length) reader.fail(`${bodies.length} functions have ${count} bodies`, code.start);
  for (const body of bodies) Object.assign(body, { header: reader.at }, reader.take(reader.count()));
  reader.expectEnd('the code section');
}
