/** String literals of LLVM IR, which escapes bytes as two hexadecimal digits. */

export function irString(text: string): string {
  const bytes = Buffer.from(text).toString('latin1');
  return `"${bytes.replace(/[^ -~]|["\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)}"`;
}

/** Takes what is between the quotes. */
export function parseIrString(literal: string): string {
  const bytes = literal.replace(/\\(\\|\w\w)/g, (_, code: string) =>
    code === '\\' ? code : String.fromCharCode(parseInt(code, 16)),
  );
  return Buffer.from(bytes, 'latin1').toString();
}
