/** Reads a stretch of a module. Every read is checked, and every offset counts from the start of the file. */
import { MincovError } from '../../errors.js';

export interface Extent {
  start: number;
  /** Exclusive. */
  end: number;
}

/** The bytes being read, and how to report a fault in them. */
export interface Input {
  bytes: Uint8Array;
  fault(cause: string, offset: number): MincovError;
  /** Set on meeting a feature of WebAssembly 3.0, which older engines cannot validate. */
  isRecent?: boolean;
}

const MAX_LEB_BYTES = 10;
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function describeOffset(offset: number): string {
  return `offset ${offset} (${hex(offset)})`;
}

export function hex(value: number): string {
  return `0x${value.toString(16).padStart(2, '0')}`;
}

export function moduleInput(bytes: Uint8Array, path: string): Input {
  const remedy = 'Check that the file is a whole WebAssembly module, or build it again.';
  return {
    bytes,
    fault: (cause, offset) =>
      new MincovError('bad-wasm', `${path}: ${cause} at ${describeOffset(offset)}. ${remedy}`),
  };
}

export class Reader {
  readonly input: Input;
  readonly bytes: Uint8Array;
  readonly end: number;
  at: number;

  constructor(input: Input, { start, end }: Extent) {
    this.input = input;
    this.bytes = input.bytes;
    this.at = start;
    this.end = end;
  }

  get done(): boolean {
    return this.at >= this.end;
  }

  fail(cause: string, offset = this.at): never {
    throw this.input.fault(cause, offset);
  }

  peek(): number {
    if (this.at >= this.end) this.fail('the data ends too early');
    return this.bytes[this.at];
  }

  byte(): number {
    if (this.at >= this.end) this.fail('the data ends too early');
    return this.bytes[this.at++];
  }

  /** A little-endian number. Like the two below, it is exact up to 2^53. */
  fixed(size: number): number {
    let value = 0;
    for (let scale = 1; size > 0; size--, scale *= 256) value += this.byte() * scale;
    return value;
  }

  /** An unsigned LEB128 number. */
  unsigned(): number {
    const first = this.byte();
    if (first < 0x80) return first;
    let value = first & 0x7f;
    for (let length = 1, scale = 0x80; length < MAX_LEB_BYTES; length++, scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    return this.fail('a number is too long', this.at - MAX_LEB_BYTES);
  }

  signed(): number {
    const start = this.at;
    const value = this.unsigned();
    return this.bytes[this.at - 1] & 0x40 ? value - 2 ** (7 * (this.at - start)) : value;
  }

  /** The length of a list. An entry takes at least a byte, so a false length never gets to allocate. */
  count(): number {
    const start = this.at;
    const count = this.unsigned();
    if (count > this.end - this.at) this.fail(`a length of ${count} runs past the end of the data`, start);
    return count;
  }

  skip(length: number): void {
    if (length > this.end - this.at) this.fail(`a length of ${length} runs past the end of the data`);
    this.at += length;
  }

  /** Skips `length` bytes and returns where they lie. */
  take(length: number): Extent {
    const start = this.at;
    this.skip(length);
    return { start, end: this.at };
  }

  name(): string {
    const { start, end } = this.take(this.count());
    return utf8.decode(this.bytes.subarray(start, end));
  }

  /** Skips a text that ends with a zero byte, and returns where the text lies. */
  skipText(): Extent {
    const start = this.at;
    while (this.byte() !== 0);
    return { start, end: this.at - 1 };
  }

  text(): string {
    const { start, end } = this.skipText();
    return utf8.decode(this.bytes.subarray(start, end));
  }

  expectEnd(what: string): void {
    if (this.at !== this.end) this.fail(`${what} has bytes left over`);
  }
}
