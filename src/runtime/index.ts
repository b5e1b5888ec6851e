/** `mincov/runtime`: what runs inside the user's page, worker or server. It must stay under 1 kB gzipped. */
export { takeSnapshot, type Snapshot } from './registry.js';
export { startSending, type Sender, type SendOptions } from './sender.js';
export { registerWasm, watchWasm } from './wasm.js';
