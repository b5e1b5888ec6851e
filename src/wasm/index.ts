/** `mincov/wasm`: coverage of WebAssembly binaries. */
export { describeWasm } from './describe.js';
export { type InstrumentedWasm, instrumentWasm } from './instrument.js';
export type { WasmOptions } from './options.js';
