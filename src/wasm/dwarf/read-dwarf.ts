/** Turns DWARF into items: lines from the line tables, functions and inlined calls from the entries. */
import type { Item } from '../../compiled/items.js';
import type { Source, Sources } from '../../compiled/sources.js';
import type { Extent } from '../binary/reader.js';
import type { CodeItems } from '../debug/code-items.js';
import { Kind } from './forms.js';
import { type LineTable, readLineTable, type Row } from './line-table.js';
import { readRanges } from './ranges.js';
import { type DwarfSections, isDropped } from './sections.js';
import { Attribute, type Entry, readUnits, Tag, type Unit } from './units.js';

/** A definition may refer to an abstract instance, and that to a declaration. A longer chain is a cycle. */
const MAX_REFERENCES = 8;

/** rustc puts code that has no place, even that of the standard library, at the very start of the crate. */
function hasLine({ line, column }: Row, { file }: Source): boolean {
  return line > 0 && !(line === 1 && column === 1 && file.endsWith('.rs'));
}

export class DwarfReader {
  private readonly dwarf: DwarfSections;
  private readonly code: Extent;
  private readonly sources: Sources;
  private readonly items: CodeItems;
  private readonly units: Unit[];
  private readonly tables = new Map<Unit, LineTable | undefined>();
  private readonly found = new Map<object, Source | undefined>();

  /** Addresses count from the start of `code`, the content of the code section. */
  constructor(dwarf: DwarfSections, code: Extent, sources: Sources, items: CodeItems) {
    this.dwarf = dwarf;
    this.code = code;
    this.sources = sources;
    this.items = items;
    this.units = readUnits(dwarf);
    for (const unit of this.units) this.tables.set(unit, readLineTable(unit));
  }

  read(): void {
    const dropped: [Unit, Row[]][] = [];
    const reported = new Set<Unit>();
    for (const [unit, table] of this.tables) {
      for (const rows of table?.sequences() ?? []) {
        if (isDropped(rows[0].address)) dropped.push([unit, rows]);
        else this.addLines(unit, rows);
        // Most of the entries in a module belong to system libraries, and are never read.
        if (rows.some(({ file }) => this.source(unit, file))) reported.add(unit);
      }
    }
    for (const unit of reported) for (const entry of unit.entries()) this.addEntry(unit, entry);
    const neverLinked = dropped.flatMap(([unit, rows]) => this.linesIfNeverLinked(unit, rows));
    for (const [source, line] of neverLinked) this.items.line(source, line).wasDropped = true;
  }

  private addLines(unit: Unit, rows: Row[]): void {
    this.items.described.push(this.inFile({ start: rows[0].address, end: rows.at(-1)!.address }));
    for (let at = 0; at + 1 < rows.length; at++) {
      const { address, file, line, column } = rows[at];
      const source = !isDropped(address) && this.source(unit, file);
      if (!source || !hasLine(rows[at], source)) continue;
      const { start, end } = this.inFile({ start: address, end: rows[at + 1].address });
      this.items.addPlaced({ start, end, source, line, column, spansBlocks: true });
    }
  }

  /** The lines of a function that the linker removed, unless it lives on as an inlined or a duplicate copy. */
  private linesIfNeverLinked(unit: Unit, rows: Row[]): [Source, number][] {
    const source = this.source(unit, rows[0].file);
    if (!source) return [];
    const lines = rows
      .filter((row) => row.file === rows[0].file && hasLine(row, source))
      .map(({ line }) => line);
    return lines.some((line) => this.items.hasLine(source, line)) ? [] : lines.map((line) => [source, line]);
  }

  private addEntry(unit: Unit, entry: Entry): void {
    if (entry.tag !== Tag.Function && entry.tag !== Tag.InlinedCall) return;
    const ranges = readRanges(unit, entry);
    if (ranges.length === 0) return;
    const live = ranges.filter(({ start }) => !isDropped(start)).map((range) => this.inFile(range));
    const item = this.functionOf(unit, entry);
    if (entry.tag === Tag.InlinedCall) {
      const call = this.callLineOf(unit, entry, live);
      for (const range of live)
        for (const owner of [item, call]) if (owner) this.items.addRange(owner, range);
    } else if (item) {
      item.wasDropped ||= live.length === 0;
      for (const range of live) this.items.addRange(item, range, false);
      for (const { start } of live) this.items.declaredBodies.add(start);
    }
  }

  /** The line of a call ran if any of the code inlined there did. */
  private callLineOf(unit: Unit, { values }: Entry, live: Extent[]): Item | undefined {
    const file = values.get(Attribute.CallFile);
    const line = values.get(Attribute.CallLine)?.value;
    const source = file && this.source(unit, file.value);
    return source && line && live.length > 0 ? this.items.line(source, line) : undefined;
  }

  private functionOf(firstUnit: Unit, firstEntry: Entry): Item | undefined {
    let name: string | undefined;
    let line: number | undefined;
    let file: [Unit, number] | undefined;
    for (const [unit, { values }] of this.declarations(firstUnit, firstEntry)) {
      name ??= unit.text(values.get(Attribute.Name));
      line ??= values.get(Attribute.DeclarationLine)?.value;
      const declaredIn = values.get(Attribute.DeclarationFile);
      if (declaredIn) file ??= [unit, declaredIn.value];
    }
    const source = file && this.source(...file);
    return source && line && name ? this.items.function(source, line, name) : undefined;
  }

  /** The entry, then those that it takes its missing attributes from. */
  private *declarations(unit: Unit, entry: Entry): Generator<[Unit, Entry]> {
    for (let steps = 0; steps < MAX_REFERENCES; steps++) {
      yield [unit, entry];
      const link = entry.values.get(Attribute.AbstractOrigin) ?? entry.values.get(Attribute.Specification);
      if (link?.kind !== Kind.UnitReference && link?.kind !== Kind.SectionReference) return;
      const offset =
        link.kind === Kind.UnitReference ? unit.start + link.value : this.dwarf.open('info', link.value).at;
      unit = this.unitAt(offset);
      entry = unit.entryAt(offset);
    }
    throw this.dwarf.fault('entries in .debug_info refer to each other in a circle');
  }

  private unitAt(offset: number): Unit {
    let [low, high] = [0, this.units.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.units[middle].end <= offset) low = middle + 1;
      else high = middle;
    }
    return this.units[low];
  }

  private source(unit: Unit, file: number): Source | undefined {
    const name = this.tables.get(unit)?.files[file];
    if (!name) return undefined;
    if (!this.found.has(name)) this.found.set(name, this.sources.find(name));
    return this.found.get(name);
  }

  private inFile({ start, end }: Extent): Extent {
    if (Math.max(start, end) > this.code.end - this.code.start) {
      throw this.dwarf.fault(`address ${Math.max(start, end)} lies past the end of the code`);
    }
    return { start: this.code.start + start, end: this.code.start + end };
  }
}
