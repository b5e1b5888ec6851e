/**
 * Reads the file that a native program maps over its probe bytes. Numbers have 32 bits, low byte first.
 *
 *   header   `MAGIC`; version; number of units; offset of the table; unfinished processes; the program's path
 *   pages    a byte for each probe
 *   table    for each unit: plan id; probes; offset of its bytes; length of, and path of, its plan's folder
 */
import { dirname } from 'node:path';
import { MincovError, type Warning } from '../errors.js';
import { checkFormat, HITS_FORMAT } from './formats.js';
import { packBits } from './hits.js';
import { isPlanId } from './store.js';

const MAGIC = Buffer.from('mincov-native\n\0\0');
const PROGRAM_AT = 32;
const ID_LENGTH = 20;
const ENTRY_LENGTH = 32;

/** What the runtime calls its files. */
export const NATIVE_HITS_NAME = /(^|[\\/-])native-[\w-]+\.hits$/;

export interface NativeUnit {
  id: string;
  bits: Uint8Array;
  /** Where the build kept the plan. */
  planFolder: string;
}

export interface NativeHits {
  program: string;
  /** How many processes started and did not end in order. */
  unfinished: number;
  units: NativeUnit[];
}

export function opensAsNativeHits(opening: Buffer): boolean {
  return MAGIC.equals(opening.subarray(0, MAGIC.length));
}

export function parseNativeHits(bytes: Buffer, file: string): NativeHits {
  if (!bytes[0]) {
    throw new MincovError(
      'native-not-saved',
      `A native program could not save its hits in ${file}. Check that ${dirname(file)} has room, and is on ` +
        'a file system that can map files, and run it again.',
    );
  }
  const damaged = new MincovError('bad-data', `${file} is cut short or damaged.`);
  const slice = (at: number, length: number): Buffer => {
    if (at + length > bytes.length) throw damaged;
    return bytes.subarray(at, at + length);
  };
  const number = (at: number): number => slice(at, 4).readUInt32LE();
  if (!opensAsNativeHits(bytes)) throw damaged;
  checkFormat({ format: HITS_FORMAT, version: number(16) }, HITS_FORMAT, file);

  const units: NativeUnit[] = [];
  for (let at = number(24); units.length < number(20); at += ENTRY_LENGTH + number(at + 28)) {
    const id = slice(at, ID_LENGTH).toString('latin1');
    if (!isPlanId(id)) throw damaged;
    const bits = packBits(slice(number(at + 24), number(at + 20)));
    units.push({ id, bits, planFolder: slice(at + ENTRY_LENGTH, number(at + 28)).toString() });
  }
  const program = bytes.toString('utf8', PROGRAM_AT, bytes.indexOf(0, PROGRAM_AT));
  return { program, unfinished: number(28), units };
}

export function unfinishedWarning(program: string): Warning {
  return {
    code: 'abnormal-end',
    message:
      `A process of ${program || 'a native program'} did not end normally: it crashed, was killed, still ` +
      'runs, or left from code without probes. Its hits count, but unless it stopped in a call, the lines around that place may be wrong.',
  };
}
