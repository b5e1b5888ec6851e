/** rustdoc compiles each example as a text of its own, under the name of the file whose comment holds it. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseIrString } from '../runtime/ir-text.js';

const FILE =
  /!DIFile\(filename: "([^"]*)", directory: "([^"]*)", checksumkind: CSK_(\w+), checksum: "(\w+)"\)/g;

/** Moves the example out of the project, or its lines would pass for that file's. */
export function hideExample(ir: string): string {
  return ir.replace(FILE, (entry, name: string, folder: string, kind: string, checksum: string) => {
    const file = resolve(parseIrString(folder), parseIrString(name));
    return checksumOf(file, kind) === checksum || name.startsWith('/rustc/')
      ? entry
      : '!DIFile(filename: "/rustc/doc-test.rs", directory: "")';
  });
}

function checksumOf(file: string, kind: string): string | undefined {
  try {
    return createHash(kind).update(readFileSync(file)).digest('hex');
  } catch {
    return undefined;
  }
}
