/** A damaged module is known by its name, and so is refused as a module and not as a script. */
export function isWasmFile(file: string, bytes: Buffer): boolean {
  return /\.wasm$/i.test(file) || bytes.toString('latin1', 0, 4) === '\0asm';
}
