import { resolve } from 'node:path';
import { types } from 'node:util';
import type { Exits, Measure, Placement } from '../data/plan.js';
import { MincovError } from '../errors.js';

export interface WasmOptions {
  /** The module's path, relative to `root`. Source maps and sources are looked for from there. */
  path: string;
  /** The folder that reported paths are relative to. The default is the working directory. */
  root: string;
  exits?: Exits;
  measure?: Measure;
  placement?: Placement;
  /** Whether to cover a source file, or the module itself if it has no debug information. */
  filter?: (absolutePath: string) => boolean;
  /** Whether system libraries are covered too. */
  system?: boolean;
}

const CHOICES = {
  exits: ['anywhere', 'calls', 'explicit'],
  measure: ['all', 'statements', 'functions'],
  placement: ['minimum', 'every'],
};

/** Checks the arguments of a public function, and fills in the defaults. */
export function checkArguments(
  bytes: ArrayBuffer | ArrayBufferView,
  given: Partial<WasmOptions>,
): [Uint8Array, WasmOptions & Required<Pick<WasmOptions, keyof typeof CHOICES>>] {
  const view = toBytes(bytes);
  if (!view)
    throw new MincovError(
      'bad-option',
      'A module must be given as a Buffer, a typed array or an ArrayBuffer.',
    );
  for (const [name, choices] of Object.entries(CHOICES)) {
    const value = given[name as keyof typeof CHOICES];
    if (value === undefined || choices.includes(value)) continue;
    throw new MincovError(
      'bad-option',
      `\`${name}\` is "${value}", but must be one of ${choices.join(', ')}.`,
    );
  }
  const {
    path = 'module.wasm',
    root = '.',
    exits = 'anywhere',
    measure = 'all',
    placement = 'minimum',
  } = given;
  return [view, { ...given, path, root: resolve(root), exits, measure, placement }];
}

/** A detached buffer has no bytes, and cannot be viewed. */
export function toBytes(source: unknown): Uint8Array | undefined {
  if (!ArrayBuffer.isView(source) && !types.isAnyArrayBuffer(source)) return undefined;
  if (source.byteLength === 0) return new Uint8Array();
  if (!ArrayBuffer.isView(source)) return new Uint8Array(source);
  return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
}

export function moduleFile({ root, path }: WasmOptions): string {
  return resolve(root, path);
}
