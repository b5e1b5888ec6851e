/** Leaves type checking to the engine. */
import { MincovError, type Warning } from '../../errors.js';
import type { WasmModule } from './module.js';
import { PREAMBLE } from './sections.js';

// Taken now, because the hooks of `mincov --wasm` replace it.
const { Module } = WebAssembly;

/** Declares a 64-bit table of `exnref`. Those two were the last parts of WebAssembly 3.0 to reach engines. */
const NEEDS_RECENT_ENGINE = Uint8Array.of(...PREAMBLE, 0x04, 0x04, 0x01, 0x69, 0x04, 0x00);

export function isValid(bytes: Uint8Array): boolean {
  return WebAssembly.validate(bytes as Uint8Array<ArrayBuffer>);
}

/** What the engine holds against the bytes. */
export function engineObjection(bytes: Uint8Array): string | undefined {
  if (isValid(bytes)) return undefined;
  try {
    void new Module(bytes as Uint8Array<ArrayBuffer>);
  } catch (error) {
    return (error as Error).message.replace(/^WebAssembly\.Module\(\): /, '');
  }
  return undefined;
}

/** Refuses an invalid module. Returns a warning if the engine is too old to tell. Call it after decoding. */
export function checkModule({ path, input }: WasmModule): Warning | undefined {
  const objection = engineObjection(input.bytes);
  if (objection === undefined) return undefined;
  if (input.isRecent && !isValid(NEEDS_RECENT_ENGINE)) {
    const cause = `Node ${process.versions.node} lacks features that it uses (${objection})`;
    return { code: 'wasm-unchecked', message: `${path} was not validated: ${cause}. Node 24 has them.` };
  }
  throw new MincovError('bad-wasm', `${path} is not a valid module: ${objection}. Build it again.`);
}
