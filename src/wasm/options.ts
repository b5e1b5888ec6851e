import { resolve } from 'node:path';
import { types } from 'node:util';
import type { Exits, Measure, Placement } from '../data/plan.js';
import {
  checkChoices,
  chooseWithDefaults,
  PROBE_CHOICES,
  type ProbeChoices,
} from '../config/probe-choices.js';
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
  /** The file of a subset: only its items get probes. */
  subset?: string;
}

/** Checks the arguments of a public function, and fills in the defaults. */
export function checkArguments(
  bytes: ArrayBuffer | ArrayBufferView,
  given: Partial<WasmOptions>,
): [Uint8Array, WasmOptions & ProbeChoices] {
  const view = toBytes(bytes);
  if (!view)
    throw new MincovError(
      'bad-option',
      'A module must be given as a Buffer, a typed array or an ArrayBuffer.',
    );
  const { path = 'module.wasm', root = '.' } = given;
  checkChoices(given, PROBE_CHOICES, path);
  return [view, { ...given, ...chooseWithDefaults(given), path, root: resolve(root) }];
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
