/** A unit's table from addresses to lines: DWARF 5, section 6.2. */
import { Reader } from '../binary/reader.js';
import { joinPaths, type SourceName } from '../../compiled/sources.js';
import { Kind, readValue, type Value } from './forms.js';
import { type Encoding, readAddressSize, readUnitStart } from './sections.js';
import { Attribute, type Unit } from './units.js';

export interface Row {
  address: number;
  file: number;
  /** 0 for code that belongs to no line. */
  line: number;
  /** Counts from 1; 0 stands for the whole line. */
  column: number;
}

export interface LineTable {
  /** By the numbers that rows and entries use. Before DWARF 5 there is no file 0. */
  files: (SourceName | undefined)[];
  /** Runs of rows with rising addresses. The last row of each marks the end of its code. */
  sequences(): Generator<Row[]>;
}

interface Parameters {
  instructionLength: number;
  lineBase: number;
  lineRange: number;
  /** By standard opcode. Its length is the first special opcode. */
  operandCounts: number[];
}

const enum Standard {
  Extended = 0,
  Copy = 1,
  AdvanceAddress = 2,
  AdvanceLine = 3,
  SetFile = 4,
  SetColumn = 5,
  AddConstant = 8,
  AddFixed = 9,
}

const enum Extended {
  EndSequence = 1,
  SetAddress = 2,
}

const enum Content {
  Path = 1,
  Folder = 2,
  Md5 = 5,
  Text = 0x2001,
}

export function readLineTable(unit: Unit): LineTable | undefined {
  const offset = unit.root.values.get(Attribute.LineTable);
  if (!offset) return undefined;
  const { unit: table, version, offsetSize } = readUnitStart(unit.dwarf.open('line', offset.value));
  unit.dwarf.budget.spend(table.end - table.at, 'debug entries');
  const encoding = { version, offsetSize, addressSize: unit.encoding.addressSize };
  if (version >= 5) {
    encoding.addressSize = readAddressSize(table);
    table.skip(1);
  }
  const header = new Reader(table.input, table.take(table.fixed(offsetSize)));
  const parameters = readParameters(header, version);
  const buildFolder = unit.text(unit.root.values.get(Attribute.BuildFolder)) ?? '';
  const files = version < 5 ? readOldFiles(header, buildFolder) : readFiles(header, unit, encoding);
  const program = { start: table.at, end: table.end };
  return { files, sequences: () => runProgram(new Reader(table.input, program), parameters) };
}

function readParameters(header: Reader, version: number): Parameters {
  const instructionLength = header.byte();
  header.skip(version < 4 ? 1 : 2);
  const lineBase = (header.byte() << 24) >> 24;
  const lineRange = header.byte();
  const firstSpecial = header.byte();
  if (lineRange === 0 || firstSpecial === 0) header.fail('a line table has a parameter of 0', header.at - 2);
  const operandCounts = Array.from({ length: firstSpecial }, (_, opcode) => (opcode ? header.byte() : 0));
  return { instructionLength, lineBase, lineRange, operandCounts };
}

function readOldFiles(header: Reader, buildFolder: string): LineTable['files'] {
  const folders = [''];
  while (header.peek() !== 0) folders.push(header.text());
  header.skip(1);
  const files: LineTable['files'] = [undefined];
  while (header.peek() !== 0) {
    const name = header.text();
    files.push({ path: inFolder(header, folders[header.unsigned()], name), buildFolder });
    header.unsigned();
    header.unsigned();
  }
  return files;
}

function readFiles(header: Reader, unit: Unit, encoding: Encoding): SourceName[] {
  const folders = readRecords(header, unit, encoding).map(
    (record) => unit.text(record.get(Content.Path)) ?? '',
  );
  const buildFolder = folders[0] ?? '';
  folders[0] = '';
  return readRecords(header, unit, encoding).map((record) => {
    const name = unit.text(record.get(Content.Path)) ?? '';
    const md5 = record.get(Content.Md5);
    return {
      path: inFolder(header, folders[record.get(Content.Folder)?.value ?? 0], name),
      buildFolder,
      md5:
        md5?.kind === Kind.Bytes
          ? Buffer.from(header.bytes.subarray(md5.value, md5.value + 16)).toString('hex')
          : undefined,
      embeddedText: unit.text(record.get(Content.Text)) || undefined,
    };
  });
}

function readRecords(header: Reader, unit: Unit, encoding: Encoding): Map<Content, Value>[] {
  const layout = Array.from({ length: header.byte() }, () => [header.unsigned(), header.unsigned()]);
  const count = header.count();
  unit.dwarf.budget.spend(count * layout.length, 'debug entries');
  return Array.from(
    { length: count },
    () => new Map(layout.map(([content, form]) => [content, readValue(header, form, encoding)])),
  );
}

const MAX_PATH_LENGTH = 4096;

function inFolder(header: Reader, folder: string | undefined, name: string): string {
  if (folder === undefined) header.fail('a file lies in a folder that is not listed');
  if (folder.length + name.length > MAX_PATH_LENGTH) header.fail('a path is too long');
  return joinPaths(folder, name);
}

function* runProgram(program: Reader, parameters: Parameters): Generator<Row[]> {
  while (!program.done) yield readSequence(program, parameters);
}

function readSequence(program: Reader, parameters: Parameters): Row[] {
  const { instructionLength, lineBase, lineRange, operandCounts } = parameters;
  const addressStep = (opcode: number): number =>
    Math.floor((opcode - operandCounts.length) / lineRange) * instructionLength;
  const rows: Row[] = [];
  let [address, file, line, column] = [0, 1, 1, 0];
  for (;;) {
    const opcode = program.byte();
    if (opcode >= operandCounts.length) {
      address += addressStep(opcode);
      line += lineBase + ((opcode - operandCounts.length) % lineRange);
      rows.push({ address, file, line, column });
    } else if (opcode === Standard.Extended) {
      const operands = new Reader(program.input, program.take(program.count()));
      const extended = operands.byte();
      if (extended === Extended.EndSequence) return [...rows, { address, file, line, column }];
      if (extended === Extended.SetAddress) address = operands.fixed(Math.min(8, operands.end - operands.at));
    } else if (opcode === Standard.Copy) rows.push({ address, file, line, column });
    else if (opcode === Standard.AdvanceAddress) address += program.unsigned() * instructionLength;
    else if (opcode === Standard.AdvanceLine) line = (line + program.signed()) >>> 0;
    else if (opcode === Standard.SetFile) file = program.unsigned();
    else if (opcode === Standard.SetColumn) column = program.unsigned();
    else if (opcode === Standard.AddConstant) address += addressStep(255);
    else if (opcode === Standard.AddFixed) address += program.fixed(2);
    else for (let left = operandCounts[opcode]; left > 0; left--) program.unsigned();
  }
}
