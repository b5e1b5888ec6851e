import { readFile } from 'node:fs/promises';

const { instance } = await WebAssembly.instantiate(await readFile(new URL('roman.wasm', import.meta.url)));
const { memory, buffer, parse } = instance.exports;

export function fromRoman(text) {
  new TextEncoder().encodeInto(text, new Uint8Array(memory.buffer, buffer(), 32));
  return parse(text.length);
}
