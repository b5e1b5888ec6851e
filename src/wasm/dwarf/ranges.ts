/** The addresses that an entry covers. */
import { type Extent, hex, type Reader } from '../binary/reader.js';
import { Kind, type Value } from './forms.js';
import { Attribute, type Entry, type Unit } from './units.js';

const enum RangeEntry {
  End,
  BaseIndex,
  IndexAndIndex,
  IndexAndLength,
  OffsetPair,
  Base,
  StartAndEnd,
  StartAndLength,
}

const SELECTS_BASE = 0xffffffff;

/** Includes ranges that the linker dropped: `isDropped` holds for their start. */
export function readRanges(unit: Unit, { values }: Entry): Extent[] {
  const list = values.get(Attribute.Ranges);
  if (list) return unit.encoding.version < 5 ? readPairs(unit, list.value) : readRangeList(unit, list);
  const start = unit.address(values.get(Attribute.LowAddress));
  const high = values.get(Attribute.HighAddress);
  if (start === undefined || !high) return [];
  return [{ start, end: unit.address(high) ?? start + high.value }];
}

function unitBase(unit: Unit): number {
  return unit.address(unit.root.values.get(Attribute.LowAddress)) ?? 0;
}

function readPairs(unit: Unit, offset: number): Extent[] {
  const reader = unit.dwarf.open('ranges', offset);
  const { addressSize } = unit.encoding;
  const ranges: Extent[] = [];
  for (let base = unitBase(unit); ; unit.dwarf.budget.spend(1, 'debug ranges')) {
    const [start, end] = [reader.fixed(addressSize), reader.fixed(addressSize)];
    if (start === 0 && end === 0) return ranges;
    if (start >= SELECTS_BASE && start !== end) base = end;
    else ranges.push({ start: base + start, end: base + end });
  }
}

function readRangeList(unit: Unit, list: Value): Extent[] {
  const reader: Reader = unit.dwarf.open('rnglists', rangeListOffset(unit, list));
  const address = (): number => reader.fixed(unit.encoding.addressSize);
  const indexed = (): number => unit.addressAt(reader.unsigned());
  const ranges: Extent[] = [];
  const addWithLength = (start: number): number => ranges.push({ start, end: start + reader.unsigned() });
  for (let base = unitBase(unit); ; unit.dwarf.budget.spend(1, 'debug ranges')) {
    const kind: RangeEntry = reader.byte();
    if (kind === RangeEntry.End) return ranges;
    if (kind === RangeEntry.BaseIndex) base = indexed();
    else if (kind === RangeEntry.Base) base = address();
    else if (kind === RangeEntry.IndexAndIndex) ranges.push({ start: indexed(), end: indexed() });
    else if (kind === RangeEntry.StartAndEnd) ranges.push({ start: address(), end: address() });
    else if (kind === RangeEntry.IndexAndLength) addWithLength(indexed());
    else if (kind === RangeEntry.StartAndLength) addWithLength(address());
    else if (kind !== RangeEntry.OffsetPair) reader.fail(`unknown kind of range ${hex(kind)}`, reader.at - 1);
    else ranges.push({ start: base + reader.unsigned(), end: base + reader.unsigned() });
  }
}

function rangeListOffset(unit: Unit, { kind, value }: Value): number {
  if (kind !== Kind.RangeListIndex) return value;
  const base = unit.base(Attribute.RangeListsBase);
  const { offsetSize } = unit.encoding;
  return base + unit.dwarf.open('rnglists', base + value * offsetSize).fixed(offsetSize);
}
